use super::format_2;
use crate::error::{Error, Result};
use crate::sql::{Access, Db, values};

/// Only ever appended to: a released step has already run on people's data.
const STEPS: &[fn(&mut Db) -> Result<()>] = &[
    |db| db.backend.script(include_str!("../../migrations/001-initial.sql")),
    format_2::migrate,
    |db| db.backend.script(include_str!("../../migrations/003-history.sql")).and_then(|()| db.backend.guide_planner()),
];

/// The version of the stored format that this build writes.
pub const FORMAT: i64 = STEPS.len() as i64;

impl Db {
    /// Brings the schema up to date in one transaction, so a kill leaves the old format or the new.
    pub(crate) fn migrate(&mut self) -> Result<()> {
        match self.transaction(Access::Read, Self::format)? {
            FORMAT => return Ok(()),
            0 => {}
            from => tracing::info!(from, to = FORMAT, "upgrading the database; a large one takes some minutes"),
        }
        self.transaction(Access::Write, |db| db.lock_installation().and_then(|()| db.migrate_to(FORMAT)))
    }

    pub(crate) fn migrate_to(&mut self, format: i64) -> Result<()> {
        let found = self.format()?;
        self.backend.script("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")?;
        for (version, step) in (1..=format).zip(STEPS).skip(found as usize) {
            step(self)?;
            self.execute("INSERT INTO migrations (version) VALUES ($1)", &values![version])?;
        }
        Ok(())
    }

    /// Changes a page and changes it back, so that the commit has something to write.
    pub(crate) fn write_nothing(&mut self) -> Result<()> {
        (0..2).try_for_each(|_| self.execute("UPDATE migrations SET version = -version", &[]).map(drop))
    }

    fn format(&mut self) -> Result<i64> {
        if self.backend.columns("migrations")?.is_empty() {
            return Ok(0);
        }
        match self.one("SELECT COALESCE(MAX(version), 0) FROM migrations", &[])? {
            found if found > FORMAT => Err(Error::TooNew { found, known: FORMAT }),
            found => Ok(found),
        }
    }
}
