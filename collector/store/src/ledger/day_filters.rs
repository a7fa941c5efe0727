//! Which past days may have a user or a label, so that a filter by one reads only those days.
//!
//! Each day has a Bloom filter, written here because its bytes are a stored format. A change to the day's
//! occurrences deletes it, and the hourly job makes it again.

use std::ops::RangeInclusive;

use foldhash::HashSet;

use super::occurrence::Visitor;
use crate::error::Result;
use crate::hash::key_of;
use crate::id::{LabelId, ProjectId};
use crate::sql::{Db, list, values};

/// With these, about one day in fifty is read in vain.
const KEYS_PER_WORD: usize = 6;
const BITS_PER_KEY: i64 = 4;
/// A day with more reports is not worth the memory.
const MOST_REPORTS: i64 = 4_000_000;

type Word = [u8; 8];
/// Tells whether a day has changed: its occurrences, its kept reports, its latest segment and its latest report.
type Stamp = (i64, i64, i64, i64);

pub(crate) struct DayFilter {
    day: i64,
    stamp: Stamp,
    filter: Vec<u8>,
}

/// The word that stands for a key, and its bits in it.
fn mark(key: i64, words: usize) -> (usize, u64) {
    let bits = (0..BITS_PER_KEY).fold(0, |bits, step| bits | 1 << (key >> (32 + 6 * step) & 63));
    (key as u32 as usize % words, bits)
}

fn label_key(label: &LabelId) -> i64 {
    key_of(["label", &label.to_string()])
}

fn filter_of(keys: &HashSet<i64>) -> Vec<u8> {
    let mut words = vec![0_u64; keys.len().div_ceil(KEYS_PER_WORD)];
    for key in keys {
        let (word, bits) = mark(*key, words.len());
        words[word] |= bits;
    }
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

fn may_hold(filter: &[u8], key: i64) -> bool {
    let words: &[Word] = filter.as_chunks().0;
    let has = |(word, bits): (usize, u64)| u64::from_le_bytes(words[word]) & bits == bits;
    !words.is_empty() && has(mark(key, words.len()))
}

impl Db {
    /// The runs of days that are left without those that surely lack one of the labels, or all of the users.
    pub(crate) fn days_with(
        &mut self,
        project: ProjectId,
        days: RangeInclusive<i64>,
        labels: &[LabelId],
        users: &[i64],
    ) -> Result<Vec<RangeInclusive<i64>>> {
        if labels.is_empty() && users.is_empty() {
            return Ok(vec![days]);
        }
        let labels = Vec::from_iter(labels.iter().map(label_key));
        let sql = "SELECT day, bloom FROM day_filters WHERE project = $1 AND day >= $2 AND day <= $3 ORDER BY day";
        let ((mut from, last), mut runs) = (days.into_inner(), Vec::new());
        self.each(sql, &values![project, from, last], |(day, filter): (i64, Vec<u8>)| {
            let has = |key: &i64| may_hold(&filter, *key);
            if !(labels.iter().all(has) && (users.is_empty() || users.iter().any(has))) {
                runs.push(from..=day - 1);
                from = day + 1;
            }
        })?;
        runs.push(from..=last);
        runs.retain(|run| !run.is_empty());
        Ok(runs)
    }

    /// Whoever adds, changes or deletes occurrences calls this, under the project's lock.
    pub(crate) fn forget_day_filters(&mut self, project: ProjectId, days: impl IntoIterator<Item = i64>) -> Result<()> {
        let sql = format!("DELETE FROM day_filters WHERE project = $1 AND day {}", self.among(2));
        self.execute(&sql, &values![project, list(days.into_iter().collect::<HashSet<i64>>())]).map(drop)
    }

    /// The days before `today` that need a filter.
    pub(crate) fn days_to_filter(&mut self, project: ProjectId, today: i64) -> Result<Vec<i64>> {
        let sql = "SELECT day FROM segments WHERE project = $1 AND day < $2 GROUP BY day
                   HAVING CAST(SUM(kept) AS BIGINT) <= $3 AND day NOT IN (SELECT day FROM day_filters WHERE project = $1)";
        self.all(sql, &values![project, today, MOST_REPORTS])
    }

    /// Makes a day's filter. It runs on a reader, as it is slow.
    pub(crate) fn day_filter(&mut self, project: ProjectId, day: i64) -> Result<DayFilter> {
        let segments = self.find_segments(project, day..=day, None, |_| true)?;
        let (mut keys, mut labels) = (HashSet::default(), HashSet::<LabelId>::default());
        self.each_occurrence(project, &segments, &mut |_, one| {
            labels.extend(&one.labels);
            if let Some(Visitor::User(key)) = one.visitor {
                keys.insert(key);
            }
        })?;
        keys.extend(labels.iter().map(label_key));
        Ok(DayFilter { day, stamp: self.stamp(project, day)?, filter: filter_of(&keys) })
    }

    /// Saves a filter, unless its day has changed or its project has been deleted meanwhile.
    pub(crate) fn save_day_filter(&mut self, project: ProjectId, made: DayFilter) -> Result<()> {
        self.lock(project)?;
        let is_current = self.stamp(project, made.day)? == made.stamp
            && self.exists("SELECT id FROM projects WHERE id = $1", &values![project])?;
        let row = is_current.then(|| values![project, made.day, made.filter]);
        self.insert("day_filters (project, day, bloom)", "ON CONFLICT DO NOTHING", row)
    }

    fn stamp(&mut self, project: ProjectId, day: i64) -> Result<Stamp> {
        let sql = "SELECT CAST(COALESCE(SUM(occurrences), 0) AS BIGINT), CAST(COALESCE(SUM(kept), 0) AS BIGINT),
                   COALESCE(MAX(id), 0), COALESCE(MAX(last_report), 0) FROM segments WHERE project = $1 AND day = $2";
        self.one(sql, &values![project, day])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_holds_its_users_and_few_others() {
        let key = |number: i32| crate::hash::user_key(&number.to_string());
        for users in [0, 1, 7, 5_000] {
            let filter = filter_of(&(0..users).map(key).collect());
            assert!((0..users).all(|number| may_hold(&filter, key(number))));
            let mistaken = (users..users + 5_000).filter(|number| may_hold(&filter, key(*number))).count();
            assert!(mistaken < 150, "{mistaken} beside {users}");
        }
    }
}
