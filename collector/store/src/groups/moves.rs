//! Re-points variants. Counts belong to variants, so they stay exact wherever these go.

use std::collections::{BTreeMap, BTreeSet};

use crate::sql::{Db, values};
use crate::{Result, Time};

/// What people have decided about a group, which follows its variants.
const DECISION: &str =
    "status, regressed, regressed_in, decided, resolved_in, resolved_after, resolved_over, snooze_until";

impl Db {
    /// Makes an empty group named after a variant. One that splits from a `parent` starts with its status.
    pub(super) fn add_group(&mut self, project: i64, variant: i64, parent: Option<i64>) -> Result<i64> {
        let id: i64 = self.one("SELECT COALESCE(MAX(id), 0) + 1 FROM groups WHERE project = $1", &values![project])?;
        let title = vitalfew_grouping::title(&self.fault(project, variant)?);
        self.insert("groups (project, id, title)", "", [values![project, id, title]])?;
        if let Some(parent) = parent {
            self.inherit(project, id, parent)?;
        }
        Ok(id)
    }

    /// Moves variants along each route, from one group to another. A group left empty becomes a redirect.
    pub(super) fn move_variants(
        &mut self,
        project: i64,
        routes: &BTreeMap<(i64, i64), Vec<i64>>,
        now: Time,
    ) -> Result<()> {
        let mut changed = BTreeSet::new();
        let mut successors: BTreeMap<i64, (usize, i64)> = BTreeMap::new();
        for (&(from, to), variants) in routes {
            let sql = "UPDATE variants SET group_id = $2 WHERE project = $1 AND id = ANY($3)";
            self.execute(sql, &values![project, to, variants])?;
            // A variant that had no group has no counts yet.
            if from != 0 {
                changed.extend([from, to]);
                let successor = successors.entry(from).or_default();
                *successor = (*successor).max((variants.len(), to));
            }
        }
        for &group in &changed {
            self.execute(
                "UPDATE groups SET (count, first_seen, last_seen, snooze_count) =
                   (SELECT COALESCE(SUM(count), 0), MIN(first_seen), MAX(last_seen),
                           groups.snooze_count - groups.count + COALESCE(SUM(count), 0)
                    FROM variants WHERE project = $1 AND group_id = $2)
                 WHERE project = $1 AND id = $2",
                &values![project, group],
            )?;
        }
        for (group, (_, successor)) in successors {
            let left = "SELECT 1 FROM variants WHERE project = $1 AND group_id = $2 LIMIT 1";
            if self.first::<i64>(left, &values![project, group])?.is_none() {
                self.redirect(project, group, successor)?;
            }
        }
        self.reopen_returned(project, &Vec::from_iter(changed), now)
    }

    fn redirect(&mut self, project: i64, from: i64, to: i64) -> Result<()> {
        self.inherit(project, to, from)?;
        for sql in [
            "UPDATE groups SET merged_into = $3 WHERE project = $1 AND merged_into = $2",
            "UPDATE groups SET merged_into = $3, snooze_until = NULL WHERE project = $1 AND id = $2",
            "UPDATE activity SET group_id = $3 WHERE project = $1 AND group_id = $2",
            "UPDATE alerts SET group_id = $3 WHERE project = $1 AND group_id = $2 AND event <> 'new'",
        ] {
            self.execute(sql, &values![project, from, to])?;
        }
        // It was no new bug after all.
        self.execute("DELETE FROM alerts WHERE project = $1 AND group_id = $2", &values![project, from]).map(drop)
    }

    /// Gives `heir` the other group's decision if that is the later one, and its assignee if it has none.
    fn inherit(&mut self, project: i64, heir: i64, other: i64) -> Result<()> {
        let of_other = |columns: &str| format!("(SELECT {columns} FROM groups o WHERE o.project = $1 AND o.id = $3)");
        let decision = of_other(&format!("{DECISION}, o.snooze_count - o.count + groups.count"));
        for (change, condition) in [
            (format!("({DECISION}, snooze_count) = {decision}"), format!("decided < {}", of_other("decided"))),
            (format!("assignee = {}", of_other("assignee")), "assignee IS NULL".to_owned()),
        ] {
            let sql = format!("UPDATE groups SET {change} WHERE project = $1 AND id = $2 AND {condition}");
            self.execute(&sql, &values![project, heir, other])?;
        }
        Ok(())
    }

    /// Keeps variants in their groups through any later regrouping.
    pub(super) fn pin(&mut self, project: i64, variants: &[i64], reason: &str) -> Result<()> {
        self.execute(
            "UPDATE variants SET pinned = 1 WHERE project = $1 AND id = ANY($2)",
            &values![project, variants],
        )?;
        let sql = "UPDATE groups SET reason = $3
                   WHERE project = $1 AND id IN (SELECT group_id FROM variants WHERE project = $1 AND id = ANY($2))";
        self.execute(sql, &values![project, variants, reason]).map(drop)
    }
}
