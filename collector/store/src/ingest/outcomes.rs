//! The account of what became of every report received.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use utoipa::ToSchema;

use crate::sql::{Access, Db, struct_row, values, words};
use crate::{Result, Time};

words! {
    Outcome {
        Stored = "stored",
        Duplicate = "duplicate",
        Filtered = "filtered",
        Limited = "limited",
        Invalid = "invalid",
        Unsupported = "unsupported",
    }
}

#[derive(Debug, PartialEq, Serialize, ToSchema)]
pub struct OutcomeCount {
    pub outcome: Outcome,
    pub reason: String,
    pub count: i64,
}
struct_row!(OutcomeCount { outcome, reason, count });

pub(super) type Counts = BTreeMap<(i64, Outcome, &'static str), i64>;

/// Refusals, counted in memory so that refusing a report costs no write.
#[derive(Default)]
pub(crate) struct Tally(Mutex<Counts>);

impl Tally {
    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, project: i64, outcome: Outcome, reason: &'static str, reports: i64) {
        *self.counts().entry((project, outcome, reason)).or_default() += reports;
    }

    pub fn is_empty(&self) -> bool {
        self.counts().is_empty()
    }

    /// Saves the counts, and keeps them if that fails.
    pub fn save(&self, db: &mut Db) -> Result<()> {
        let counts = self.counts().clone();
        if !counts.is_empty() {
            db.transaction(Access::Write, |db| db.add_outcomes(&counts, Time::now()))?;
        }
        self.counts().retain(|key, count| {
            *count -= counts.get(key).unwrap_or(&0);
            *count > 0
        });
        Ok(())
    }
}

impl Db {
    pub(super) fn add_outcomes(&mut self, counts: &Counts, now: Time) -> Result<()> {
        let counted = counts.iter().filter(|(_, count)| **count > 0);
        self.insert(
            "outcomes (project, day, outcome, reason, count)",
            "ON CONFLICT (project, day, outcome, reason) DO UPDATE SET count = outcomes.count + excluded.count",
            counted.map(|(&(project, outcome, reason), &count)| values![project, now.day(), outcome, reason, count]),
        )
    }

    /// What became of a project's reports since the start of a day, most common first.
    pub fn outcomes(&mut self, project: i64, since: Time) -> Result<Vec<OutcomeCount>> {
        let sql = "SELECT outcome, reason, CAST(SUM(count) AS BIGINT) FROM outcomes WHERE project = $1 AND day >= $2
                   GROUP BY outcome, reason ORDER BY 3 DESC, 1, 2";
        self.all(sql, &values![project, since.day()])
    }
}
