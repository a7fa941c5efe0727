//! Erases a user. Counts name nobody, and stay.

use foldhash::HashMap;

use crate::hash::user_key;
use crate::ingest::IN_ANY_ERA;
use crate::sql::{Db, values};
use crate::{OTHER_VALUE, Result, Store};

/// In one transaction, so that reports never wait long.
const ERASED_AT_ONCE: i64 = 200;

impl Store {
    /// Says how many reports it deleted.
    pub async fn erase_user(&self, project: i64, user: &str) -> Result<usize> {
        let (user, mut erased) = (user_key(user), 0);
        self.write(move |db| db.forget_own_values(project, user)).await?;
        while let more @ 1.. = self.write(move |db| db.erase_some(project, user)).await? {
            erased += more;
        }
        // The write-ahead log still holds the erased pages.
        self.release_space().await.map(|()| erased)
    }
}

impl Db {
    /// A page or a tag's value that only this user has had may name them.
    fn forget_own_values(&mut self, project: i64, user: i64) -> Result<()> {
        self.roll_up(project)?;
        let theirs = format!(
            "SELECT slice, CAST(SUM(count) AS BIGINT) FROM reports
             WHERE project = $1 AND {IN_ANY_ERA} AND user_hash = $2 GROUP BY slice"
        );
        let theirs: HashMap<i64, i64> = self.all(&theirs, &values![project, user])?.into_iter().collect();
        let mut counts: HashMap<(String, String), i64> = HashMap::default();
        self.each(
            "SELECT name, value, slice FROM slice_facets
             WHERE project = $1 AND slice = ANY($2) AND name NOT IN ('browser', 'environment')",
            &values![project, Vec::from_iter(theirs.keys().copied())],
            |(name, value, slice): (String, String, i64)| *counts.entry((name, value)).or_default() += theirs[&slice],
        )?;
        for ((name, value), count) in counts {
            if self.errors_with(project, &name, &value)? == count {
                let with_value = "WHERE project = $1 AND name = $2 AND value = $3";
                for sql in [
                    // Later reports with the value get slices of their own.
                    format!(
                        "UPDATE slices SET key = -id WHERE project = $1 AND id IN (SELECT slice FROM slice_facets {with_value})"
                    ),
                    format!("UPDATE slice_facets SET value = '{OTHER_VALUE}' {with_value}"),
                    format!("DELETE FROM facets {with_value}"),
                ] {
                    self.execute(&sql, &values![project, &name, &value])?;
                }
            }
        }
        Ok(())
    }

    fn erase_some(&mut self, project: i64, user: i64) -> Result<usize> {
        self.roll_up(project)?;
        let sql = format!("SELECT number FROM reports WHERE project = $1 AND {IN_ANY_ERA} AND user_hash = $2 LIMIT $3");
        let mut numbers: Vec<i64> = self.all(&sql, &values![project, user, ERASED_AT_ONCE])?;
        numbers.sort_unstable();
        self.remove_reports(project, &numbers).map(|()| numbers.len())
    }
}
