//! Reports are indexed by variant and by user within an era: a run of reports that arrived together.
//! A roll-up then writes to the same few index pages however many reports there are, and a search asks each era.

use crate::Result;
use crate::sql::{Db, values};

const REPORTS_PER_ERA: i64 = 32_768;

/// Lets a query on `reports`, whose `$1` is the project, use those indexes.
pub(crate) const IN_ANY_ERA: &str = "era IN (SELECT id FROM eras WHERE project = $1)";

impl Db {
    /// The era for `count` more reports, whose numbers run from `first` to `last`.
    pub(super) fn extend_era(&mut self, project: i64, count: i64, first: i64, last: i64) -> Result<i64> {
        let latest = "SELECT id, reports FROM eras WHERE project = $1 ORDER BY id DESC LIMIT 1";
        let (id, reports): (i64, i64) = self.first(latest, &values![project])?.unwrap_or_default();
        let id = id + i64::from(reports >= REPORTS_PER_ERA);
        self.insert(
            "eras (project, id, reports, first_number, last_number)",
            "ON CONFLICT (project, id) DO UPDATE SET reports = eras.reports + excluded.reports,
             first_number = LEAST(eras.first_number, excluded.first_number),
             last_number = GREATEST(eras.last_number, excluded.last_number)",
            [values![project, id, count, first, last]],
        )?;
        Ok(id)
    }

    pub(crate) fn forget_empty_eras(&mut self, project: i64) -> Result<()> {
        self.backend.lock(project)?;
        let sql = "DELETE FROM eras WHERE project = $1
                   AND NOT EXISTS (SELECT 1 FROM reports WHERE project = $1 AND era = eras.id)";
        self.execute(sql, &values![project]).map(drop)
    }
}
