//! Stretches of time, and the roll-up buckets that cover them.

use std::ops::Range;

use crate::sql::Value;
use crate::{DAY, HOUR, Time};

/// How long hourly buckets are kept. Before that, a period is widened to whole days.
pub(crate) const HOURLY_DETAIL: i64 = 35 * DAY;

/// A bucket's length, in hours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Span {
    Hour = 1,
    Day = 24,
    AllTime = 0,
}

impl Span {
    pub const ALL: [Self; 3] = [Self::Hour, Self::Day, Self::AllTime];

    /// The bucket that holds an hour.
    pub fn bucket(self, hour: i64) -> i64 {
        if self == Self::AllTime { 0 } else { hour - hour.rem_euclid(self as i64) }
    }
}

impl From<Span> for Value<'_> {
    fn from(span: Span) -> Self {
        Self::Int(span as i64)
    }
}

/// From `since` up to `until`, widened to whole hours. All time by default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Period {
    pub since: Option<Time>,
    pub until: Option<Time>,
}

impl Period {
    pub fn last(milliseconds: i64, now: Time) -> Self {
        Self { since: Some(now - milliseconds), until: None }
    }

    pub(crate) fn of_hours(hours: Range<i64>) -> Self {
        Self { since: Some(Time(hours.start * HOUR)), until: Some(Time(hours.end * HOUR)) }
    }

    pub(crate) fn is_all_time(self) -> bool {
        self == Self::default()
    }

    pub(crate) fn hours(self, now: Time) -> Range<i64> {
        let oldest_hourly = (now - HOURLY_DETAIL).hour();
        let start = self.since.map_or(0, Time::hour);
        let end = self.until.map_or(i64::MAX, |until| (until - 1).hour() + 1).min(now.hour() + 1);
        let start = if start < oldest_hourly { Span::Day.bucket(start) } else { start };
        start..if end < oldest_hourly { Span::Day.bucket(end + 23) } else { end }
    }

    /// The fewest runs of buckets that cover it: whole days, and hours at the ends.
    pub(crate) fn buckets(self, now: Time) -> Vec<(Span, Range<i64>)> {
        if self.is_all_time() {
            return vec![(Span::AllTime, 0..1)];
        }
        let Range { start, end } = self.hours(now);
        // Nothing lies in the future, so today's bucket may stand for its hours so far.
        let end = if end > now.hour() { Span::Day.bucket(end + 23) } else { end };
        let days = Span::Day.bucket(start + 23)..Span::Day.bucket(end);
        if days.is_empty() {
            return vec![(Span::Hour, start..end)];
        }
        let runs = [(Span::Hour, start..days.start), (Span::Hour, days.end..end), (Span::Day, days)];
        runs.into_iter().filter(|(_, run)| !run.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_period_is_whole_days_with_hours_at_its_ends() {
        let now = Time(100 * DAY + 5 * HOUR + 1);
        let runs = Period::of_hours(2300..2380).buckets(now);
        assert_eq!(runs, [(Span::Hour, 2300..2304), (Span::Hour, 2376..2380), (Span::Day, 2304..2376)]);
        assert_eq!(Period::last(DAY, now).buckets(now), [(Span::Hour, 2381..2400), (Span::Day, 2400..2424)]);
        assert_eq!(Period::of_hours(30..50).buckets(now), [(Span::Day, 24..72)]);
    }
}
