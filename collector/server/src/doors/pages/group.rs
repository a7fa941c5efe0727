use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use garde::Validate;
use serde::Deserialize;
use vitalfew_dashboard::{Beginning, GroupPage};
use vitalfew_store::{Db, Filter, GroupId, ProjectId, ReportNumber, Series, Step, Store, StoredReport, Time};

use super::render::{listed, render_scoped};
use super::scope::{Found, Wish};
use super::view::View;
use crate::basics::validate::Whole;
use crate::basics::validate::rules::between;
use crate::doors::common::{App, BaseUrl, PathId, Result, ValidQuery};
use crate::services::access::Reader;
use crate::services::evidence::Evidence;
use crate::services::groups::{Began, GroupDetail, Source, markdown, of_filtered_group, series, ticket_url, user_link};

const LATEST_REPORTS: usize = 8;
const USERS: usize = 8;
const VARIANTS: i64 = 100;

pub(super) fn routes() -> Router<App> {
    Router::new().route("/p/{slug}/groups/{id}", get(group))
}

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
#[garde(allow_unvalidated)]
struct Chosen {
    report: Option<Whole>,
    /// How many of its users to pass over.
    #[garde(custom(between(0, i64::MAX / 2)))]
    people: Option<Whole>,
}

async fn group(
    reader: Reader,
    State(evidence): State<Arc<Evidence>>,
    State(store): State<Store>,
    base: BaseUrl,
    view: View,
    PathId(id): PathId<GroupId>,
    ValidQuery(chosen): ValidQuery<Chosen>,
) -> Result<Response> {
    let (layout, project, now) = (view.project_layout(&reader), reader.project.id, Time::now());
    // The chart is the cheapest way to see whether a filter leaves the group empty.
    let is_empty = |series: &Series| series.counts.values().flatten().all(|count| *count == 0);
    let wish = Wish::new(&layout.here, &reader.caller)?;
    let Found { value: series, query, scope } = wish.find(|query| series(&reader, id, query), is_empty).await?;
    if let Some(successor) = series.counts.keys().find(|own| **own != id) {
        return Ok(Redirect::to(&layout.here.at(layout.group(successor).to_string()).to_string()).into_response());
    }
    let number = chosen.report.map(|number| ReportNumber(number.0));
    let (account, has_problem) = (reader.caller.account(), scope.problem.is_some());
    let users_from = chosen.people.map_or(0, |people| people.0 as usize);
    let figures = of_filtered_group(&reader, id, query.clone(), move |db, project, id, filter| {
        let users = db.users(project, id, filter, users_from..users_from + USERS)?;
        Ok((users, db.breakdowns(project, id, filter, now)?, db.variants(project, id, VARIANTS)?))
    });
    // Each takes long for a large group. Side by side, they still leave a reader for other requests.
    let (detail, figures) =
        tokio::join!(GroupDetail::read(&reader, &evidence, &base.0, id, query.clone(), number), figures);
    let (detail, ((users, total_users), breakdowns, variants)) = (detail?, figures?);
    let page = store.read(move |db| {
        let filter = query.filter(db, project, now)?;
        let (markdown, ticket_url) =
            (markdown(&detail, &breakdowns), ticket_url(&layout.project, &detail, &breakdowns));
        let GroupDetail { group: ranked, report, is_outside_filter, source, began, .. } = detail;
        let Source { shown, components, links } = source;
        let latest = db.reports(project, Some(id), &filter, Step::Latest, LATEST_REPORTS)?;
        let (older, newer) = neighbours(db, project, &filter, &report, &latest)?;
        Ok(GroupPage {
            latest: latest.into_iter().map(listed).collect(),
            releases: db.release_times(project, &filter.environments, series.start)?,
            activity: db.activity(project, id)?,
            members: db.members_of(project)?,
            errors: std::iter::once(shown.error).chain(shown.causes).collect(),
            notes: shown.notes,
            unlisted_origins: shown.unlisted_origins,
            began: began.map(|Began { release, previous, changes_url }| Beginning { release, previous, changes_url }),
            user_link: user_link(&layout.project, &report.report.user),
            user_rows: users_from..users_from + USERS,
            shown: listed(report),
            layout,
            scope,
            account,
            ranked,
            is_outside_filter,
            components,
            links,
            older,
            newer,
            series,
            breakdowns,
            variants,
            users,
            total_users,
            markdown,
            ticket_url,
        })
    });
    render_scoped(page.await?, has_problem)
}

/// The reports before and after one, under a filter. The latest ones mostly tell.
fn neighbours(
    db: &mut Db,
    project: ProjectId,
    filter: &Filter,
    shown: &StoredReport,
    latest: &[StoredReport],
) -> vitalfew_store::Result<(Option<ReportNumber>, Option<ReportNumber>)> {
    let (newer, rest) = latest.split_at(latest.partition_point(|one| one.number > shown.number));
    let older = rest.iter().find(|one| one.number < shown.number);
    if older.is_some() || latest.len() < LATEST_REPORTS {
        return Ok((older.map(|one| one.number), newer.last().map(|one| one.number)));
    }
    let mut nearest = |step| db.report_numbers(project, shown.group, filter, step, 1).map(|mut found| found.pop());
    Ok((nearest(Step::Before(shown.number))?, nearest(Step::After(shown.number))?))
}
