//! Report ids on SQLite. Ids are random, so inserting each into an index would write a page for every report.
//! They are appended to `unsorted_ids` and kept in memory instead, and move to `report_ids` in sorted runs.

use foldhash::HashSet;
use rusqlite::Connection;

use crate::{Error, Result};

/// Each run rewrites most of the index, so it is as long as a hash table of 9 MiB allows.
const RUN_LENGTH: usize = 450_000;
/// Ids sorted away for each one claimed, so a run ends long before the next is full.
const SORTING_PACE: usize = 4;

/// A project and an id's hash.
type Id = (i64, i64);

#[derive(Default)]
pub(super) struct RecentIds {
    filling: HashSet<Id>,
    /// The full run, largest first, less what has reached `report_ids`.
    sorting: Vec<Id>,
    /// The last row of `unsorted_ids` that belongs to that run.
    sorting_until: i64,
}

impl RecentIds {
    pub fn load(connection: &Connection) -> Result<Self> {
        let mut recent = Self::default();
        let mut statement = connection.prepare("SELECT ids FROM unsorted_ids")?;
        for row in statement.query_map([], |row| row.get::<_, Vec<u8>>(0))? {
            recent.filling.extend(decode(&row?)?);
        }
        Ok(recent)
    }

    pub fn claim(&mut self, connection: &Connection, project: i64, ids: &[i64], day: i64) -> Result<Vec<i64>> {
        let mut sorted = connection.prepare_cached("SELECT 1 FROM report_ids WHERE project = ?1 AND hash = ?2")?;
        let mut fresh = Vec::with_capacity(ids.len());
        for &hash in ids {
            let id = (project, hash);
            let being_sorted = self.sorting.binary_search_by(|other| id.cmp(other)).is_ok();
            if !being_sorted && !sorted.exists(id)? && self.filling.insert(id) {
                fresh.push(hash);
            }
        }
        if !fresh.is_empty() {
            let row = postcard::to_stdvec(&(project, &fresh)).map_err(Error::internal)?;
            connection.prepare_cached("INSERT INTO unsorted_ids (ids) VALUES (?1)")?.execute([row])?;
            if self.sorting.is_empty() && self.filling.len() >= RUN_LENGTH {
                self.sorting_until = connection.last_insert_rowid();
                self.sorting = self.filling.drain().collect();
                self.sorting.sort_unstable_by(|a, b| b.cmp(a));
            }
            self.sort_away(connection, fresh.len() * SORTING_PACE, day)?;
        }
        Ok(fresh)
    }

    fn sort_away(&mut self, connection: &Connection, most: usize, day: i64) -> Result<()> {
        if self.sorting.is_empty() {
            return Ok(());
        }
        let mut insert = connection.prepare_cached("INSERT OR IGNORE INTO report_ids VALUES (?1, ?2, ?3)")?;
        for (project, hash) in self.sorting.drain(self.sorting.len().saturating_sub(most)..).rev() {
            insert.execute((project, hash, day))?;
        }
        if self.sorting.is_empty() {
            connection.execute("DELETE FROM unsorted_ids WHERE id <= ?1", [self.sorting_until])?;
        }
        Ok(())
    }
}

/// The ids in one row of `unsorted_ids`.
pub(crate) fn decode(row: &[u8]) -> Result<impl Iterator<Item = Id> + use<>> {
    let (project, hashes): (i64, Vec<i64>) = postcard::from_bytes(row).map_err(Error::corrupt)?;
    Ok(hashes.into_iter().map(move |hash| (project, hash)))
}

#[cfg(test)]
mod tests {
    use super::RUN_LENGTH;
    use crate::sql::{Access, Db, Location};

    #[test]
    fn an_id_stays_claimed_while_it_is_sorted_and_after_a_restart() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Db::connect(&Location::Sqlite(folder.path().join("ids.db")), Access::Write).unwrap();
        let claim = |db: &mut Db, ids: &[i64]| db.transaction(Access::Write, |db| db.backend.claim_ids(1, ids, 0));
        let mut db = open();
        db.migrate().unwrap();
        let ids: Vec<i64> = (0..RUN_LENGTH as i64 * 14 / 10).map(|n| n.wrapping_mul(0x2545_f491_4f6c_dd1d)).collect();
        for (step, chunk) in ids.chunks(10_000).enumerate() {
            assert_eq!(claim(&mut db, chunk).unwrap(), chunk);
            let earlier: Vec<i64> = ids[..(step + 1) * 10_000].iter().copied().step_by(997).collect();
            assert_eq!(claim(&mut db, &earlier).unwrap(), [0; 0]);
            if step == RUN_LENGTH / 10_000 + 1 {
                db = open();
            }
        }
        assert!(db.one::<i64>("SELECT COUNT(*) FROM report_ids", &[]).unwrap() >= RUN_LENGTH as i64);
        let claims_after_the_run = (ids.len() - RUN_LENGTH) as i64 / 10_000;
        assert!(db.one::<i64>("SELECT COUNT(*) FROM unsorted_ids", &[]).unwrap() < claims_after_the_run);
    }
}
