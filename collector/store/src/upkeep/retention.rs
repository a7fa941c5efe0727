//! Deletes single reports by age and by a disk budget. Counts are never touched.

use foldhash::HashMap;

use crate::ingest::{IN_ANY_ERA, REPORTS_PER_BATCH};
use crate::query::{HOURLY_DETAIL, Span};
use crate::sql::{Db, values};
use crate::{DAY, Result, Store, Time};

/// How long a repeated id is known. Longer than the SDK keeps a report.
const ID_DAYS: i64 = 14;
/// Rows that one transaction looks at, so that reports never wait long.
const STEP: i64 = 8 * REPORTS_PER_BATCH;
/// Reports kept for each group in successive rounds, so the common groups are thinned before the rare.
const KEPT_PER_GROUP: [i64; 6] = [100_000, 10_000, 1_000, 100, 10, 1];

#[derive(Clone, Copy)]
pub struct Retention {
    pub days: Option<i64>,
    pub bytes: Option<i64>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Pruned {
    pub reports: usize,
    /// Everything that may go has gone, and the database is still over its budget.
    pub over_budget: bool,
}

/// A report's number, group and time.
type Listed = (i64, i64, Time);

impl Store {
    pub async fn prune(&self, retention: Retention, now: Time) -> Result<Pruned> {
        let mut pruned = Pruned::default();
        let projects: Vec<i64> = self.read(|db| db.all("SELECT id FROM projects", &[])).await?;
        self.write(move |db| db.expire_secrets_and_chunks(now)).await?;
        self.write(Db::delete_orphans).await?;
        for &project in &projects {
            self.expire_details(project, now).await?;
            if let Some(days) = retention.days {
                pruned.reports += self.expire_reports(project, now - days * DAY).await?;
                self.write(move |db| db.expire_artifacts(project, now - days * DAY)).await?;
            }
        }
        if let Some(budget) = retention.bytes
            && self.read(Db::bytes_used).await? > budget
        {
            // Going a tenth below the budget keeps this from running at every turn.
            let target = budget - budget / 10;
            for kept in KEPT_PER_GROUP {
                for &project in &projects {
                    pruned.reports += self.thin(project, kept, target).await?;
                }
            }
            pruned.over_budget = self.read(Db::bytes_used).await? > budget;
        }
        self.release_space().await?;
        Ok(pruned)
    }

    async fn expire_reports(&self, project: i64, before: Time) -> Result<usize> {
        let (mut after, mut removed) = (-1, 0);
        loop {
            let listed = self.read(move |db| db.list_reports(project, after)).await?;
            let old: Vec<i64> =
                listed.iter().filter(|(_, _, time)| *time < before).map(|(number, ..)| *number).collect();
            // Reports are in order of arrival, so a step without an old one is the last.
            let Some(last) = old.last() else { return Ok(removed) };
            after = *last;
            removed += self.remove(project, old).await?;
        }
    }

    /// Removes the oldest reports of groups that have more than `kept`, until the database is down to `target`.
    async fn thin(&self, project: i64, kept: i64, target: i64) -> Result<usize> {
        let (mut after, mut removed) = (-1, 0);
        if self.read(Db::bytes_used).await? <= target {
            return Ok(0);
        }
        let mut spare = self.read(move |db| db.reports_beyond(project, kept)).await?;
        while !spare.is_empty() && self.read(Db::bytes_used).await? > target {
            let listed = self.read(move |db| db.list_reports(project, after)).await?;
            let Some((last, ..)) = listed.last() else { break };
            after = *last;
            let mut doomed = Vec::new();
            for (number, group, _) in listed {
                if let Some(left) = spare.remove(&group) {
                    doomed.push(number);
                    spare.extend((left > 1).then_some((group, left - 1)));
                }
            }
            removed += self.remove(project, doomed).await?;
        }
        Ok(removed)
    }

    async fn remove(&self, project: i64, numbers: Vec<i64>) -> Result<usize> {
        self.write(move |db| {
            db.backend.lock(project)?;
            // An erasure may have taken some since they were listed.
            let left = "SELECT number FROM reports WHERE project = $1 AND number = ANY($2) ORDER BY number";
            let numbers: Vec<i64> = db.all(left, &values![project, numbers])?;
            db.remove_reports(project, &numbers).map(|()| numbers.len())
        })
        .await
    }

    /// Forgets old ids and hourly buckets. The daily buckets hold the same counts.
    async fn expire_details(&self, project: i64, now: Time) -> Result<()> {
        let mut after = i64::MIN;
        loop {
            let old =
                "SELECT hash FROM report_ids WHERE project = $1 AND hash > $2 AND day < $3 ORDER BY hash LIMIT $4";
            let parameters = values![project, after, now.day() - ID_DAYS, STEP];
            let old: Vec<i64> = self.read(move |db| db.all(old, &parameters)).await?;
            let Some(last) = old.last() else { break };
            after = *last;
            let forget = "DELETE FROM report_ids WHERE project = $1 AND hash = ANY($2)";
            self.write(move |db| db.execute(forget, &values![project, old])).await?;
        }
        self.write(move |db| db.forget_empty_eras(project)).await?;
        let oldest = (now - HOURLY_DETAIL).hour();
        for table in ["counts", "visitors"] {
            let sql = format!("DELETE FROM {table} WHERE project = $1 AND span = $2 AND bucket < $3");
            self.write(move |db| db.execute(&sql, &values![project, Span::Hour, oldest])).await?;
        }
        Ok(())
    }
}

impl Db {
    fn list_reports(&mut self, project: i64, after: i64) -> Result<Vec<Listed>> {
        let sql =
            "SELECT number, (SELECT group_id FROM variants WHERE project = $1 AND id = variant), time FROM reports
                   WHERE project = $1 AND number > $2 ORDER BY number LIMIT $3";
        self.all(sql, &values![project, after, STEP])
    }

    /// For each group with more than `kept` stored reports, how many more.
    fn reports_beyond(&mut self, project: i64, kept: i64) -> Result<HashMap<i64, i64>> {
        let sql = format!(
            "SELECT v.group_id, (SELECT COUNT(*) FROM reports WHERE project = $1 AND {IN_ANY_ERA} AND variant = v.id)
             FROM groups g CROSS JOIN variants v
             WHERE g.project = $1 AND g.count > $2 AND v.project = $1 AND v.group_id = g.id"
        );
        let mut spare = HashMap::default();
        self.each(&sql, &values![project, kept], |(group, stored): (i64, i64)| {
            *spare.entry(group).or_insert(-kept) += stored
        })?;
        spare.retain(|_, spare| *spare > 0);
        Ok(spare)
    }

    fn expire_secrets_and_chunks(&mut self, now: Time) -> Result<()> {
        self.execute("DELETE FROM passes WHERE expires < $1", &values![now])?;
        self.execute("DELETE FROM chunks WHERE created < $1", &values![now - DAY]).map(drop)
    }

    /// Deletes old artifacts that no recent error has needed.
    fn expire_artifacts(&mut self, project: i64, before: Time) -> Result<()> {
        self.backend.lock(project)?;
        self.execute(
            "DELETE FROM artifacts WHERE project = $1 AND created < $2
             AND NOT EXISTS (SELECT 1 FROM variants v WHERE v.project = $1 AND v.release = artifacts.release
                             AND v.last_seen >= $2)
             AND NOT EXISTS (SELECT 1 FROM visits s WHERE s.project = $1 AND s.day >= $3 AND s.release = artifacts.release)
             AND NOT EXISTS (SELECT 1 FROM variant_needs n CROSS JOIN variants v
                             WHERE n.project = $1 AND v.project = $1 AND v.id = n.variant AND v.last_seen >= $2
                             AND n.kind = 'debug_id' AND n.name = artifacts.debug_id)
             AND NOT EXISTS (SELECT 1 FROM variant_needs n CROSS JOIN variants v
                             WHERE n.project = $1 AND v.project = $1 AND v.id = n.variant AND v.last_seen >= $2
                             AND artifacts.release = '' AND n.kind = 'file'
                             AND n.name = REPLACE(artifacts.file_name, '.map', ''))",
            &values![project, before, before.day()],
        )?;
        let unused = "DELETE FROM contents WHERE project = $1
                      AND checksum NOT IN (SELECT checksum FROM artifacts WHERE project = $1 AND checksum IS NOT NULL)";
        self.execute(unused, &values![project]).map(drop)
    }
}
