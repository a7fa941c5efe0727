//! Which groups to fix first.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::filter::Scope;
use super::{Filter, Period};
use crate::groups::GROUP_COLUMNS;
use crate::sketch::Sketch;
use crate::sql::{Db, values, words};
use crate::{DAY, Group, HOUR, Result, Time};

/// A group is rising when it has at least doubled, and by at least this much.
const RISING_BY: i64 = 10;

words! {
    Sort {
        Count = "count",
        Users = "users",
        Trend = "trend",
        New = "new",
    }
}

/// A group, with its figures under a filter.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct RankedGroup {
    #[serde(flatten)]
    pub group: Group,
    pub count: i64,
    /// Distinct users, or visitors where reports name no user. Estimated above 224.
    pub users: i64,
    /// Its part of all reports under the filter, from 0 to 1.
    pub share: f64,
    /// It is in the first fifth of the ranking.
    pub vital: bool,
    /// Its place from 1, or null if the filter leaves it out.
    pub rank: Option<usize>,
    /// Occurrences in the period less those in the one before; for all time, in the last day and the one before.
    pub trend: i64,
    /// First seen within a day.
    pub new: bool,
    pub rising: bool,
}

#[derive(Debug, Default)]
pub struct Ranking {
    /// The page that was asked for.
    pub groups: Vec<RankedGroup>,
    /// Every group's count, in the ranking's order.
    pub counts: Vec<i64>,
}

impl Ranking {
    pub fn total_reports(&self) -> i64 {
        self.counts.iter().sum()
    }

    pub fn vital_groups(&self) -> usize {
        self.counts.len().div_ceil(5)
    }

    pub fn vital_reports(&self) -> i64 {
        self.counts[..self.vital_groups()].iter().sum()
    }

    /// Such as "6 of 30 bugs cause 83% of errors".
    pub fn headline(&self) -> String {
        let (vital, all) = (self.vital_groups(), self.counts.len());
        // Rounded down, so that it says 100% only when nothing else is left.
        let percent = (self.vital_reports() as f64 * 100.0 / self.total_reports() as f64).floor();
        match (vital, all) {
            (_, 0) => "no open bugs".into(),
            (_, 1) => "1 bug causes every error".into(),
            (1, _) => format!("1 of {all} bugs causes {percent}% of errors"),
            _ => format!("{vital} of {all} bugs cause {percent}% of errors"),
        }
    }

    /// How many groups, taken in order, cause 80% of the reports.
    pub fn groups_to_reach_80(&self) -> usize {
        let (total, mut sum) = (self.total_reports(), 0);
        let reached = self.counts.iter().position(|count| {
            sum += count;
            sum * 5 >= total * 4
        });
        reached.map_or(0, |index| index + 1)
    }
}

type ByGroup = HashMap<i64, i64>;

/// A group's id and count.
type Place = (i64, i64);

impl Db {
    pub fn ranking(
        &mut self,
        project: i64,
        filter: &Filter,
        sort: Sort,
        page: Range<usize>,
        now: Time,
    ) -> Result<Ranking> {
        let scope = Scope { project, filter, groups: None, now };
        let order = self.order(scope, sort)?;
        let mut ranking = Ranking { groups: Vec::new(), counts: order.iter().map(|(_, count)| *count).collect() };
        let shown = order.iter().copied().enumerate().skip(page.start).take(page.len());
        ranking.groups =
            self.describe(scope, &ranking, shown.map(|(index, place)| (Some(index + 1), place)).collect())?;
        Ok(ranking)
    }

    /// One group, with its place by frequency under the filter.
    pub fn ranked_group(&mut self, project: i64, id: i64, filter: &Filter, now: Time) -> Result<RankedGroup> {
        let id = self.group(project, id)?.id;
        let scope = Scope { project, filter, groups: None, now };
        let order = self.order(scope, Sort::Count)?;
        let place = match order.iter().position(|(group, _)| *group == id) {
            Some(index) => (Some(index + 1), order[index]),
            None => (None, (id, self.counts(Scope { groups: Some(&[id]), ..scope })?.remove(&id).unwrap_or(0))),
        };
        let ranking = Ranking { groups: Vec::new(), counts: order.into_iter().map(|(_, count)| count).collect() };
        Ok(self.describe(scope, &ranking, vec![place])?.remove(0))
    }

    /// The groups under a filter by frequency, as ids and counts.
    pub(crate) fn by_frequency(&mut self, project: i64, filter: &Filter, now: Time) -> Result<Vec<Place>> {
        self.order(Scope { project, filter, groups: None, now }, Sort::Count)
    }

    fn order(&mut self, scope: Scope, sort: Sort) -> Result<Vec<Place>> {
        let conditions = scope.filter.on_groups(scope.project);
        let sql = format!("SELECT id, count, first_seen FROM groups WHERE {}", conditions.sql);
        let mut groups: Vec<(i64, i64, i64)> = self.all(&sql, &conditions.parameters)?;
        if scope.filter.narrows_reports() {
            let counts = self.counts(scope)?;
            groups.retain_mut(|(id, count, _)| counts.get(id).map(|narrowed| *count = *narrowed).is_some());
        }
        let measures = match sort {
            Sort::Count => ByGroup::default(),
            Sort::Users => self.users(scope)?,
            Sort::Trend => self.trends(scope)?.into_iter().map(|(id, (before, after))| (id, after - before)).collect(),
            Sort::New => groups.iter().map(|(id, _, first_seen)| (*id, *first_seen)).collect(),
        };
        groups.sort_by_cached_key(|(id, count, _)| (Reverse((measures.get(id).copied().unwrap_or(0), *count)), *id));
        Ok(groups.into_iter().map(|(id, count, _)| (id, count)).collect())
    }

    fn describe(
        &mut self,
        scope: Scope,
        ranking: &Ranking,
        shown: Vec<(Option<usize>, Place)>,
    ) -> Result<Vec<RankedGroup>> {
        let ids: Vec<i64> = shown.iter().map(|(_, (id, _))| *id).collect();
        let scope = Scope { groups: Some(&ids), ..scope };
        let (users, trends) = (self.users(scope)?, self.trends(scope)?);
        let sql = format!("SELECT {GROUP_COLUMNS} FROM groups WHERE project = $1 AND id = ANY($2)");
        let groups: Vec<Group> = self.all(&sql, &values![scope.project, &ids])?;
        let mut groups: HashMap<i64, Group> = groups.into_iter().map(|group| (group.id, group)).collect();
        let total = ranking.total_reports();
        let described = shown.into_iter().filter_map(|(rank, (id, count))| {
            let group = groups.remove(&id)?;
            let (before, after) = trends.get(&id).copied().unwrap_or_default();
            let new = group.first_seen > scope.now - DAY;
            Some(RankedGroup {
                group,
                count,
                users: users.get(&id).copied().unwrap_or(0),
                share: if rank.is_some() { count as f64 / total as f64 } else { 0.0 },
                vital: rank.is_some_and(|rank| rank <= ranking.vital_groups()),
                rank,
                trend: after - before,
                new,
                rising: !new && after >= 2 * before && after - before >= RISING_BY,
            })
        });
        Ok(described.collect())
    }

    fn counts(&mut self, scope: Scope) -> Result<ByGroup> {
        let mut counts = ByGroup::default();
        for rows in scope.counted() {
            // Summing here spares the database a sort.
            let sql = format!("SELECT v.group_id, c.count {}", rows.sql);
            self.each(&sql, &rows.parameters, |(id, count): Place| *counts.entry(id).or_default() += count)?;
        }
        Ok(counts)
    }

    fn users(&mut self, scope: Scope) -> Result<ByGroup> {
        if scope.filter.user.is_some() {
            return Ok(self.counts(scope)?.into_keys().map(|id| (id, 1)).collect());
        }
        let mut sketches: HashMap<i64, Sketch> = HashMap::default();
        for (span, run) in scope.filter.period.buckets(scope.now) {
            let rows = scope.buckets_in("visitors", span, run);
            let sql = format!("SELECT v.group_id, c.sketch {}", rows.sql);
            self.each(&sql, &rows.parameters, |(id, sketch): (i64, Vec<u8>)| {
                sketches.entry(id).or_default().merge(&sketch)
            })?;
        }
        Ok(sketches.into_iter().map(|(id, sketch)| (id, sketch.count())).collect())
    }

    /// Each group's count in the period before, and in the period itself.
    fn trends(&mut self, scope: Scope) -> Result<HashMap<i64, (i64, i64)>> {
        let period = scope.filter.period;
        let hours = period.hours(scope.now);
        let hours = if period.since.is_some() { hours } else { hours.end - 24..hours.end };
        let mut counts = |hours| self.counts(Scope { filter: &scope.filter.during(Period::of_hours(hours)), ..scope });
        let before = counts(2 * hours.start - hours.end..hours.start)?;
        // The period's last hour may not be over, so as much is taken off the one before.
        let to_come = (hours.end * HOUR - scope.now.0).max(0) as f64 / ((hours.end - hours.start).max(1) * HOUR) as f64;
        let comparable = |count: i64| (count as f64 * (1.0 - to_come).max(0.0)).round() as i64;
        let mut trends: HashMap<_, _> = before.into_iter().map(|(id, count)| (id, (comparable(count), 0))).collect();
        for (id, count) in counts(hours)? {
            trends.entry(id).or_default().1 = count;
        }
        Ok(trends)
    }
}
