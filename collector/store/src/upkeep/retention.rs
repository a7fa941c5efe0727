//! What the hourly job deletes, and in which order. Counts are never touched.

use crate::error::Result;
use crate::id::ProjectId;
use crate::sql::{Dated, Db, values};
use crate::store::Store;
use crate::time::{DAY, Time};

/// How long a repeated id is known, at least. Longer than the SDK keeps a report.
const ID_DAYS: i64 = 14;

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

impl Store {
    pub async fn prune(&self, retention: Retention, now: Time) -> Result<Pruned> {
        let mut pruned = Pruned::default();
        self.write(move |db| db.expire_secrets_and_chunks(now)).await?;
        self.finish_deletions().await?;
        let projects: Vec<ProjectId> = self.read(|db| db.all("SELECT id FROM projects", &[])).await?;
        let oldest_ids = Dated::ReportIds.start(now.day() - ID_DAYS);
        self.write(move |db| db.backend.drop_days(Dated::ReportIds, oldest_ids)).await?;
        for &project in &projects {
            self.expire_ids(project, oldest_ids).await?;
        }
        if let Some(oldest) = retention.days.map(|days| now.day() - days) {
            self.write(move |db| db.backend.drop_days(Dated::Batches, oldest)).await?;
            for &project in &projects {
                pruned.reports += self.expire_reports(project, oldest).await?;
                // The stacks say which artifacts are in use, so they go last.
                self.expire_artifacts(project, Time(oldest * DAY)).await?;
                self.expire_stacks(project, Time(oldest * DAY)).await?;
            }
        }
        if let Some(budget) = retention.bytes
            && self.read(Db::bytes_used).await? > budget
        {
            pruned.reports += self.thin(&projects, budget, now).await?;
            pruned.over_budget = self.read(Db::bytes_used).await? > budget;
        }
        for &project in &projects {
            self.filter_days(project, now).await?;
        }
        self.release_space().await?;
        Ok(pruned)
    }

    async fn filter_days(&self, project: ProjectId, now: Time) -> Result<()> {
        for day in self.read(move |db| db.days_to_filter(project, now.day())).await? {
            let filter = self.read(move |db| db.day_filter(project, day)).await?;
            self.write(move |db| db.save_day_filter(project, filter)).await?;
        }
        Ok(())
    }

    /// Packs some small batches together, unless reports are flooding in, and says whether to go on at once.
    pub async fn repack(&self) -> Result<bool> {
        let mut has_more = false;
        let projects = if self.is_flooded() { Vec::new() } else { self.read(Db::projects_with_loose_batches).await? };
        for project in projects {
            if self.is_flooded() {
                return Ok(false);
            }
            let repacked = self.read(move |db| db.repack(project)).await?;
            has_more |= repacked.len() > 1;
            self.write(move |db| db.save_repacked(project, repacked)).await?;
        }
        Ok(has_more)
    }
}

impl Db {
    fn expire_secrets_and_chunks(&mut self, now: Time) -> Result<()> {
        self.execute("DELETE FROM passes WHERE expires < $1", &values![now])?;
        self.execute("DELETE FROM chunks WHERE created < $1", &values![now - DAY]).map(drop)
    }
}
