//! Single reports: a group's, one user's, and one by its number or id.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;
use vitalfew_grouping::Report;

use super::filter::Filter;
use super::selection::Selection;
use crate::error::{Error, Result};
use crate::id::{GroupId, ProjectId, ReportNumber};
use crate::ledger::{Segment, Visitor};
use crate::sql::Db;
use crate::time::Time;

#[derive(Debug)]
pub struct StoredReport {
    pub number: ReportNumber,
    pub group: GroupId,
    pub report: Report,
}

/// Which reports to list.
#[derive(Clone, Copy)]
pub enum Step {
    Latest,
    Before(ReportNumber),
    After(ReportNumber),
}

impl Step {
    /// How far a report is in the step's direction, if it lies that way.
    fn distance(self, number: ReportNumber) -> Option<i64> {
        match self {
            Self::Latest => Some(i64::MAX - number.0),
            Self::Before(from) => Some(from.0.saturating_sub(number.0)),
            Self::After(from) => Some(number.0.saturating_sub(from.0)),
        }
        .filter(|distance| *distance > 0)
    }

    /// How near a segment's reports can be, if any lies that way.
    fn reach(self, segment: &Segment) -> Option<i64> {
        let reports = segment.reports.as_ref()?;
        let (first, last) = (self.distance(*reports.start()), self.distance(*reports.end()));
        first.or(last).map(|_| first.min(last).unwrap_or(0))
    }
}

/// A user whom a group hit, by the reports that are still kept.
#[derive(Debug, Serialize, ToSchema)]
pub struct HitUser {
    pub id: String,
    pub count: i64,
    pub last_seen: Time,
}

impl Db {
    /// The numbers of a group's reports under a filter, nearest first.
    pub fn report_numbers(
        &mut self,
        project: ProjectId,
        group: GroupId,
        filter: &Filter,
        step: Step,
        limit: usize,
    ) -> Result<Vec<ReportNumber>> {
        let selection = self.select(project, filter, Time::now())?;
        Ok(self
            .nearest_reports(&selection, Some(&[group]), step, limit)?
            .into_iter()
            .map(|(number, _)| number)
            .collect())
    }

    /// The reports under a filter, nearest first: a group's, or any group's.
    pub fn reports(
        &mut self,
        project: ProjectId,
        group: Option<GroupId>,
        filter: &Filter,
        step: Step,
        limit: usize,
    ) -> Result<Vec<StoredReport>> {
        let selection = self.select(project, filter, Time::now())?;
        let found = self.nearest_reports(&selection, group.as_ref().map(std::slice::from_ref), step, limit)?;
        let mut reports = self.load_reports(project, found.iter().map(|(number, _)| *number))?;
        let stored = |(number, group)| Some(StoredReport { number, group, report: reports.remove(&number)? });
        Ok(found.into_iter().filter_map(stored).collect())
    }

    fn nearest_reports(
        &mut self,
        selection: &Selection,
        groups: Option<&[GroupId]>,
        step: Step,
        limit: usize,
    ) -> Result<Vec<(ReportNumber, GroupId)>> {
        let mut segments = self.selected_segments(selection, groups, |segment| step.reach(segment).is_some())?;
        segments.sort_by_key(|segment| step.reach(segment));
        let mut found: Vec<(i64, ReportNumber, GroupId)> = Vec::new();
        let (mut left, mut at_once) = (segments.as_slice(), 1);
        while let Some(next) = left.first() {
            if found.len() >= limit && found.last().is_none_or(|(distance, ..)| step.reach(next) > Some(*distance)) {
                break;
            }
            // The first is mostly enough. Under a narrow filter, many are not.
            let opened;
            (opened, left) = left.split_at(left.len().min(at_once));
            at_once = (2 * at_once).min(64);
            self.open(selection, opened, |cell, one| {
                found.extend(one.report.and_then(|number| Some((step.distance(number)?, number, cell.group))));
            })?;
            found.sort_unstable();
            found.truncate(limit);
        }
        Ok(found.into_iter().map(|(_, number, group)| (number, group)).collect())
    }

    pub fn report(&mut self, project: ProjectId, number: ReportNumber) -> Result<StoredReport> {
        const MISSING: Error = Error::NotFound("report");
        let report = self.load_reports(project, [number])?.remove(&number).ok_or(MISSING)?;
        let (time, mut group) = (Time(report.time), None);
        let segments = self.find_segments(project, time.day()..=time.day(), None, |segment| {
            let has_time = (segment.summary.first..=segment.summary.last).contains(&time);
            has_time && segment.reports.as_ref().is_some_and(|reports| reports.contains(&number))
        })?;
        self.each_occurrence(project, &segments, &mut |cell, one| {
            group = group.or((one.report == Some(number)).then_some(cell.group));
        })?;
        Ok(StoredReport { number, group: group.ok_or(MISSING)?, report })
    }

    /// The report that was sent with an id. Sentry's ids are stored in lower case and without dashes.
    pub fn find_report(&mut self, project: ProjectId, id: &str) -> Result<Option<StoredReport>> {
        let plain = id.replace('-', "").to_ascii_lowercase();
        let mut number = self.report_with_id(project, id)?;
        if number.is_none() && plain != id && plain.len() == 32 {
            number = self.report_with_id(project, &plain)?;
        }
        match number.map(|number| self.report(project, number)).transpose() {
            Err(Error::NotFound(_)) => Ok(None),
            found => found,
        }
    }

    /// A page of the users that a group hit under a filter, worst hit first, and how many there are.
    pub fn users(
        &mut self,
        project: ProjectId,
        group: GroupId,
        filter: &Filter,
        page: Range<usize>,
    ) -> Result<(Vec<HitUser>, usize)> {
        let selection = self.select(project, filter, Time::now())?;
        let mut users: HashMap<i64, (i64, Time, ReportNumber)> = HashMap::default();
        let segments = self.selected_segments(&selection, Some(&[group]), |segment| segment.kept > 0)?;
        self.open(&selection, &segments, |_, one| {
            if let (Some(Visitor::User(key)), Some(number)) = (one.visitor, one.report) {
                let (count, last, latest) = users.entry(key).or_insert((0, one.time, number));
                (*count, *last, *latest) = (*count + one.count, one.time.max(*last), number.max(*latest));
            }
        })?;
        let (total, mut users) = (users.len(), Vec::from_iter(users.into_values()));
        if page.end < total {
            users.select_nth_unstable_by_key(page.end, |user| Reverse(*user));
            users.truncate(page.end);
        }
        users.sort_unstable_by_key(|user| Reverse(*user));
        let shown = || users.iter().skip(page.start).take(page.len());
        let mut reports = self.load_reports(project, shown().map(|(.., number)| *number))?;
        let named = shown().filter_map(|&(count, last_seen, number)| {
            Some(HitUser { id: reports.remove(&number)?.user.remove("id")?, count, last_seen })
        });
        Ok((named.collect(), total))
    }
}
