//! Reads the part of the ledger that a filter takes: summaries where they will do, and occurrences where not.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::filter::Filter;
use crate::environments::{Environments, TestEnvironments};
use crate::error::Result;
use crate::hash::user_key;
use crate::id::{GroupId, LabelId, ProjectId};
use crate::ledger::{Cell, Facet, Occurrence, Segment, Sum, Summary, Visitor};
use crate::sketch::Sketch;
use crate::sql::Db;
use crate::time::{DAY, HOUR, Time};

/// Up to this many groups are looked up one by one. For more, all are read.
const FEW_GROUPS: usize = 64;
/// Up to this many reports, their visitors are counted exactly.
const EXACT_REPORTS: i64 = 100_000;
const ALL_TIME: Range<Time> = Time(0)..Time(i64::MAX);

/// The reports that a filter takes.
#[derive(Clone)]
pub(super) struct Selection {
    pub project: ProjectId,
    times: Range<Time>,
    pub environments: Environments,
    tests: TestEnvironments,
    labels: Vec<LabelId>,
    users: Vec<i64>,
    /// No report outside this time has the labels.
    possible: Range<Time>,
}

pub(super) enum Part<'a> {
    Summed(&'a Summary),
    One(&'a Occurrence),
}

impl Selection {
    pub fn during(&self, hours: Range<i64>) -> Self {
        self.between(Time(hours.start * HOUR)..Time(hours.end * HOUR))
    }

    pub fn between(&self, times: Range<Time>) -> Self {
        Self { times, ..self.clone() }
    }

    pub fn takes_environment(&self, environment: &Option<String>) -> bool {
        self.environments.takes(environment.as_deref(), &self.tests)
    }

    fn looks_inside(&self) -> bool {
        !self.labels.is_empty() || !self.users.is_empty()
    }

    fn span(&self) -> Range<Time> {
        self.times.start.max(self.possible.start)..self.times.end.min(self.possible.end)
    }

    fn touches(&self, segment: &Segment) -> bool {
        let (Range { start, end }, summary) = (self.span(), &segment.summary);
        let may_have_user =
            || segment.kept > 0 && self.users.iter().any(|key| Sketch::may_hold(&summary.visitors, *key as u32));
        summary.last >= start
            && summary.first < end
            && self.takes_environment(&segment.cell.environment)
            && (self.users.is_empty() || may_have_user())
    }

    fn takes_whole(&self, summary: &Summary) -> bool {
        !self.looks_inside() && self.times.contains(&summary.first) && self.times.contains(&summary.last)
    }

    fn takes(&self, one: &Occurrence) -> bool {
        self.times.contains(&one.time)
            && self.labels.iter().all(|label| one.labels.contains(label))
            && (self.users.is_empty() || self.users.iter().any(|key| one.visitor == Some(Visitor::User(*key))))
    }
}

impl Db {
    pub(super) fn select(&mut self, project: ProjectId, filter: &Filter, now: Time) -> Result<Selection> {
        let (mut labels, mut possible) = (Vec::new(), ALL_TIME);
        for (facet, value) in &filter.labels {
            match self.label_id(project, facet, value)? {
                Some(label) => labels.push(label),
                None => possible.end = Time(0),
            }
            let presences = if *facet == Facet::Release { self.presences(project, Some(value))? } else { Vec::new() };
            if let Some(last) = presences.iter().map(|one| one.presence.last_seen).max() {
                let first = presences.iter().map(|one| one.presence.first_seen).fold(last, Time::min);
                possible = first.max(possible.start)..(last + 1).min(possible.end);
            }
        }
        let (environments, tests) = (filter.environments.clone(), self.settings(project)?.test_environments);
        let users = filter.user.iter().map(|id| user_key(id)).collect();
        let all_time = Selection { project, times: ALL_TIME, environments, tests, labels, users, possible };
        Ok(if filter.period.is_all_time() { all_time } else { all_time.during(filter.period.hours(now)) })
    }

    /// Those of the selection's segments that `wanted` takes, in some groups or in all.
    pub(super) fn selected_segments(
        &mut self,
        selection: &Selection,
        groups: Option<&[GroupId]>,
        mut wanted: impl FnMut(&Segment) -> bool,
    ) -> Result<Vec<Segment>> {
        let span = selection.span();
        if span.is_empty() || groups.is_some_and(<[_]>::is_empty) {
            return Ok(Vec::new());
        }
        let many: Option<HashSet<&GroupId>> = groups.filter(|groups| groups.len() > FEW_GROUPS).map(HashSet::from_iter);
        let days = span.start.day()..=(span.end - 1).day();
        let (project, groups) = (selection.project, groups.filter(|_| many.is_none()));
        let mut found = Vec::new();
        for days in self.days_with(project, days, &selection.labels, &selection.users)? {
            found.extend(self.find_segments(project, days, groups, |segment| {
                many.as_ref().is_none_or(|many| many.contains(&segment.cell.group))
                    && selection.touches(segment)
                    && wanted(segment)
            })?);
        }
        Ok(found)
    }

    /// Visits what is selected in some segments.
    pub(super) fn open(
        &mut self,
        selection: &Selection,
        segments: &[Segment],
        mut each: impl FnMut(&Cell, &Occurrence),
    ) -> Result<()> {
        self.each_occurrence_for_users(selection.project, segments, &selection.users, &mut |cell, one| {
            if selection.takes(one) {
                each(cell, one);
            }
        })
    }

    /// Visits what is selected. A segment comes as its summary if all of it is selected, and `will_do` agrees.
    pub(super) fn scan(
        &mut self,
        selection: &Selection,
        groups: Option<&[GroupId]>,
        will_do: &dyn Fn(&Summary) -> bool,
        each: &mut dyn FnMut(&Cell, Part),
    ) -> Result<()> {
        for part in self.in_parts(selection)? {
            let to_open = self.selected_segments(&part, groups, |segment| {
                let is_summed = selection.takes_whole(&segment.summary) && will_do(&segment.summary);
                if is_summed {
                    each(&segment.cell, Part::Summed(&segment.summary));
                }
                !is_summed
            })?;
            self.open(selection, &to_open, |cell, one| each(cell, Part::One(one)))?;
        }
        Ok(())
    }

    /// A selection that opens every segment is cut into weeks, so that a year's are never listed at once.
    fn in_parts(&mut self, selection: &Selection) -> Result<Vec<Selection>> {
        const WEEK: i64 = 7;
        if selection.labels.is_empty() || selection.span().is_empty() {
            return Ok(vec![selection.clone()]);
        }
        let (span, stored) = (selection.span(), self.stored_days(selection.project)?);
        let days = span.start.day().max(*stored.start())..=(span.end - 1).day().min(*stored.end());
        let week = |day: i64| Time(day * DAY).max(span.start)..Time((day + WEEK) * DAY).min(span.end);
        Ok(days.step_by(WEEK as usize).map(|day| selection.between(week(day))).collect())
    }

    pub(super) fn scan_each(
        &mut self,
        selection: &Selection,
        groups: Option<&[GroupId]>,
        each: &mut dyn FnMut(&Cell, &Occurrence),
    ) -> Result<()> {
        self.in_parts(selection)?.iter().try_for_each(|part| {
            let segments = self.selected_segments(part, groups, |_| true)?;
            self.open(selection, &segments, &mut *each)
        })
    }

    /// The sum of each group that has any selected error.
    pub(super) fn sums(&mut self, selection: &Selection, groups: &[GroupId]) -> Result<HashMap<GroupId, Sum>> {
        let mut sums = if selection.times == ALL_TIME && !selection.looks_inside() && !selection.possible.is_empty() {
            self.total_sums(selection, groups)?
        } else {
            self.scanned_sums(selection, groups, &|_| true)?
        };
        let estimated =
            Vec::from_iter(sums.iter().filter(|(_, sum)| !sum.visitors.is_exact()).map(|(group, _)| *group));
        if !estimated.is_empty() && sums.values().map(|sum| sum.occurrences).sum::<i64>() <= EXACT_REPORTS {
            sums.extend(self.scanned_sums(selection, &estimated, &|summary| !Sketch::is_estimate(&summary.visitors))?);
        }
        sums.retain(|_, sum| sum.count > 0);
        Ok(sums)
    }

    fn total_sums(&mut self, selection: &Selection, groups: &[GroupId]) -> Result<HashMap<GroupId, Sum>> {
        let mut sums: HashMap<GroupId, Sum> = groups.iter().map(|group| (*group, Sum::default())).collect();
        self.each_total(
            selection.project,
            Some(groups).filter(|groups| groups.len() <= FEW_GROUPS),
            &mut |group, environment, total| {
                if let Some(sum) = sums.get_mut(&group).filter(|_| selection.takes_environment(&environment)) {
                    sum.add_summary(&total);
                }
            },
        )?;
        Ok(sums)
    }

    fn scanned_sums(
        &mut self,
        selection: &Selection,
        groups: &[GroupId],
        will_do: &dyn Fn(&Summary) -> bool,
    ) -> Result<HashMap<GroupId, Sum>> {
        let (mut sums, mut reports): (HashMap<GroupId, Sum>, i64) = Default::default();
        self.scan(selection, Some(groups), will_do, &mut |cell, part| {
            let sum = sums.entry(cell.group).or_default();
            let before = sum.occurrences;
            match part {
                Part::Summed(summary) => sum.add_summary(summary),
                Part::One(one) => sum.add(one),
            }
            reports += sum.occurrences - before;
            if reports > EXACT_REPORTS {
                sum.visitors.shrink();
            }
        })?;
        Ok(sums)
    }
}
