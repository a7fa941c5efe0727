//! Counts over time.

use std::collections::BTreeMap;

use super::filter::Scope;
use super::{Filter, HOURLY_DETAIL, Span};
use crate::sql::{Db, values};
use crate::{HOUR, Result, Time};

const HOURLY_UP_TO: i64 = 72;
const MOST_POINTS: i64 = 92;

#[derive(Debug, Default)]
pub struct Series {
    pub start: Time,
    /// Milliseconds from one point to the next.
    pub step: i64,
    /// Each group's points, all of one length.
    pub counts: BTreeMap<i64, Vec<i64>>,
}

impl Db {
    /// The groups' counts over the filter's period. All time starts at their first report, and is at least a day.
    pub fn series(&mut self, project: i64, filter: &Filter, groups: &[i64], now: Time) -> Result<Series> {
        let mut hours = filter.period.hours(now);
        if filter.period.since.is_none() {
            let first = "SELECT MIN(first_seen) FROM groups WHERE project = $1 AND id = ANY($2)";
            let first: Option<Time> = self.one(first, &values![project, groups])?;
            hours.start = first.map_or(i64::MAX, Time::hour).min(hours.end - 24);
        }
        let hourly = hours.end - hours.start <= HOURLY_UP_TO && hours.start >= (now - HOURLY_DETAIL).hour();
        let span = if hourly { Span::Hour } else { Span::Day };
        let start = span.bucket(hours.start);
        let length = (hours.end - start).max(1);
        let step = span as i64 * (1 + (length - 1) / (span as i64 * MOST_POINTS));
        let points = (1 + (length - 1) / step) as usize;

        let within = filter.during(super::Period::of_hours(hours.clone()));
        let scope = Scope { project, filter: &within, groups: Some(groups), now };
        let (hour, sets) = match (&filter.user, span) {
            (Some(_), _) => (format!("c.time / {HOUR}"), scope.counted()),
            (None, Span::Hour) => ("c.bucket".to_owned(), vec![scope.buckets_in("counts", span, hours)]),
            (None, _) => ("c.bucket".to_owned(), scope.counted()),
        };
        let mut counts: BTreeMap<i64, Vec<i64>> = groups.iter().map(|id| (*id, vec![0; points])).collect();
        for rows in sets {
            self.sum_by(&format!("v.group_id, {hour}"), &rows, |(id, hour, count): (i64, i64, i64)| {
                if let Some(point) = counts.get_mut(&id).and_then(|all| all.get_mut(((hour - start) / step) as usize)) {
                    *point += count;
                }
            })?;
        }
        Ok(Series { start: Time(start * HOUR), step: step * HOUR, counts })
    }
}
