//! Reading one group.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;
use vitalfew_grouping::{Report, ShownError, Thrown};
use vitalfew_store::{
    Beginning, Breakdown, Db, Filter, GroupId, ProjectId, RankedGroup, ReleaseRecord, ReportNumber, Result, Series,
    Settings, Step, StoredReport, Time,
};

use super::query::GroupQuery;
use super::repository::{changes_url, source_url};
use crate::services::access::Reader;
use crate::services::evidence::{Evidence, EvidenceError, Shown};

/// A group, with one of its reports mapped to the source.
pub struct GroupDetail {
    pub group: RankedGroup,
    /// Its number is 0, and it holds only the error, if all the group's reports have been pruned.
    pub report: StoredReport,
    /// The filter takes no report that is still kept, so this is the latest of all.
    pub is_outside_filter: bool,
    pub source: Source,
    pub began: Option<Began>,
    pub url: String,
    /// The filter that the figures are under.
    pub terms: Vec<(String, String)>,
}

/// The release that a group began in.
#[derive(Serialize, ToSchema)]
pub struct Began {
    pub release: String,
    pub previous: Option<String>,
    /// The commits between the two, in the repository.
    pub changes_url: Option<String>,
}

impl Began {
    fn new(Beginning { release, previous }: Beginning, settings: &Settings) -> Self {
        let changes_url = previous.as_ref().and_then(|before| changes_url(settings, before, &release));
        Self { release: release.name, previous: previous.map(|before| before.name), changes_url }
    }
}

/// A report's stacks in the original code.
pub struct Source {
    pub shown: Shown,
    /// The component stack, if a map could be used for it.
    pub components: Option<ShownError>,
    /// Addresses in the repository, by a frame's place.
    pub links: BTreeMap<String, String>,
}

impl Source {
    pub async fn read(reader: &Reader, evidence: &Evidence, report: &Report) -> Result<Self, EvidenceError> {
        // React's component stack is minified like any other, so it is mapped as one more cause.
        let mut fault = report.fault.clone();
        fault.causes.extend(report.component_stack.clone().map(|stack| Thrown { stack, ..Thrown::default() }));
        let mut shown = evidence.show(&reader.project, &fault).await?;
        let components = report.component_stack.as_ref().and_then(|_| shown.causes.pop());
        let components = components.filter(|stack| stack.frames.iter().any(|frame| frame.raw.is_some()));

        let release: Option<ReleaseRecord> = match fault.release {
            Some(name) => reader.read(move |db, project| db.release_record(project, &name)).await?,
            None => None,
        };
        let errors = std::iter::once(&shown.error).chain(&shown.causes).chain(&components);
        let links = errors
            .flat_map(|error| &error.frames)
            .filter_map(|frame| Some((frame.place(), source_url(&reader.project.settings, release.as_ref(), frame)?)))
            .collect();
        Ok(Self { shown, components, links })
    }
}

impl GroupDetail {
    pub async fn read(
        reader: &Reader,
        evidence: &Evidence,
        base: &str,
        id: GroupId,
        query: GroupQuery,
        number: Option<ReportNumber>,
    ) -> Result<Self, EvidenceError> {
        let (now, terms) = (Time::now(), query.terms().to_vec());
        let (group, (report, is_outside_filter), beginning) = reader
            .read(move |db, project| {
                let filter = query.filter_with_id(db, project, now)?;
                let group = db.ranked_group(project, id, &filter, query.sort(), now)?;
                let id = group.group.id;
                Ok((group, chosen_or_latest(db, project, id, &filter, number)?, db.beginning(project, id)?))
            })
            .await?;
        Ok(Self {
            source: Source::read(reader, evidence, &report.report).await?,
            began: beginning.map(|beginning| Began::new(beginning, &reader.project.settings)),
            url: format!("{base}/p/{}/groups/{}", reader.project.slug, group.group.id),
            group,
            report,
            is_outside_filter,
            terms,
        })
    }
}

/// Reads something of a group, or of the one that it was merged into.
pub async fn of_group<T: Send + 'static>(
    reader: &Reader,
    id: GroupId,
    work: impl FnOnce(&mut Db, ProjectId, GroupId) -> Result<T> + Send + 'static,
) -> Result<T> {
    reader.read(move |db, project| db.group(project, id).and_then(|group| work(db, project, group.id))).await
}

/// The same, under a query's filter.
pub async fn of_filtered_group<T: Send + 'static>(
    reader: &Reader,
    id: GroupId,
    query: GroupQuery,
    work: impl FnOnce(&mut Db, ProjectId, GroupId, &Filter) -> Result<T> + Send + 'static,
) -> Result<T> {
    of_group(reader, id, move |db, project, id| {
        let filter = query.filter(db, project, Time::now())?;
        work(db, project, id, &filter)
    })
    .await
}

pub async fn series(reader: &Reader, id: GroupId, query: GroupQuery) -> Result<Series> {
    of_filtered_group(reader, id, query, |db, project, id, filter| db.series(project, filter, &[id], Time::now())).await
}

pub async fn breakdowns(reader: &Reader, id: GroupId, query: GroupQuery) -> Result<Vec<Breakdown>> {
    of_filtered_group(reader, id, query, |db, project, id, filter| db.breakdowns(project, id, filter, Time::now()))
        .await
}

/// The report with this number if it is the group's, or else the latest; and whether the filter had to be left for it.
fn chosen_or_latest(
    db: &mut Db,
    project: ProjectId,
    group: GroupId,
    filter: &Filter,
    number: Option<ReportNumber>,
) -> Result<(StoredReport, bool)> {
    let chosen = number.and_then(|number| db.report(project, number).ok()).filter(|report| report.group == group);
    if let Some(report) = chosen {
        return Ok((report, false));
    }
    for (filter, is_outside) in [(filter, false), (&Filter::default(), true)] {
        if let Some(report) = db.reports(project, Some(group), filter, Step::Latest, 1)?.pop() {
            return Ok((report, is_outside));
        }
    }
    let report = Report { fault: db.latest_fault(project, group)?, ..Report::default() };
    Ok((StoredReport { number: ReportNumber(0), group, report }, false))
}
