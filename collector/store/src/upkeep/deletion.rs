//! Deletes a group or a project. It is gone for everyone after the first step, and pruning finishes what a crash left.

use std::collections::BTreeMap;

use super::removal::segment_steps;
use crate::error::Result;
use crate::id::{GroupId, LabelId, ProjectId, VariantId};
use crate::ledger::Segment;
use crate::sql::{Db, list, values};
use crate::store::Store;

const VARIANTS_PER_STEP: i64 = 500;
const ROWS_PER_STEP: i64 = 256;

impl Store {
    /// Deletes a group with its reports and counts. If its bug comes again, that starts a new group.
    pub async fn delete_group(&self, project: ProjectId, group: GroupId) -> Result<()> {
        let group = self.write(move |db| db.hide_group(project, group)).await?;
        self.clear_group(project, group).await?;
        self.release_space().await
    }

    async fn clear_group(&self, project: ProjectId, group: GroupId) -> Result<()> {
        while self.write(move |db| db.delete_some_variants(project, group)).await? {}
        // Without variants the group gets no more reports.
        for segments in
            segment_steps(self.read(move |db| db.find_segments(project, 0..=i64::MAX, Some(&[group]), |_| true)).await?)
        {
            self.remove_reports(project, self.reports_in(project, segments.clone()).await?).await?;
            self.write(move |db| db.delete_segments(project, &segments)).await?;
        }
        self.expire_needs(project).await?;
        self.write(move |db| db.blank_group(project, group)).await
    }

    pub async fn delete_project(&self, project: ProjectId) -> Result<()> {
        let forget = move |db: &mut Db| {
            db.lock(project)?;
            // Whatever else is left, this row leads pruning to it.
            db.insert(
                "outcomes (project, day, outcome, reason, count)",
                "ON CONFLICT DO NOTHING",
                [values![project, 0, "stored", "", 0]],
            )?;
            for table in ["project_keys", "members", "passes", "tokens", "channels"] {
                db.execute(&format!("DELETE FROM {table} WHERE project = $1"), &values![project])?;
            }
            db.change("project", "DELETE FROM projects WHERE id = $1", &values![project])
        };
        self.write(forget).await?;
        self.clear_project(project).await
    }

    async fn clear_project(&self, project: ProjectId) -> Result<()> {
        for (table, key) in self.read(Db::tables_of_projects).await? {
            let sql =
                format!("DELETE FROM {table} WHERE ({key}) IN (SELECT {key} FROM {table} WHERE project = $1 LIMIT $2)");
            // Rows of most tables are small, so a step takes many more of them if it is quick.
            let step = move |db: &mut Db| {
                let started = std::time::Instant::now();
                db.lock(project)?;
                while db.execute(&sql, &values![project, ROWS_PER_STEP])? > 0 {
                    if started.elapsed().as_millis() > 50 {
                        return Ok(true);
                    }
                }
                Ok(false)
            };
            while self.write(step.clone()).await? {}
        }
        Ok(())
    }

    /// Also deletes the reports that were on their way when their project was deleted.
    pub(super) async fn finish_deletions(&self) -> Result<()> {
        let projects =
            "SELECT DISTINCT project FROM outcomes WHERE project > 0 AND project NOT IN (SELECT id FROM projects)";
        for project in self.read(move |db| db.all(projects, &[])).await? {
            self.clear_project(project).await?;
        }
        let groups =
            "SELECT project, id FROM groups WHERE merged_into IS NOT NULL AND merged_into = id AND title <> ''";
        for (project, group) in self.read(move |db| db.all(groups, &[])).await? {
            self.clear_group(project, group).await?;
        }
        Ok(())
    }
}

impl Db {
    /// A deleted group leads to itself, so that its id is never used again.
    fn hide_group(&mut self, project: ProjectId, group: GroupId) -> Result<GroupId> {
        self.roll_up(project)?;
        let group = self.group(project, group)?.id;
        let both = values![project, group];
        let representatives: Vec<VariantId> =
            self.all("SELECT variant FROM representatives WHERE project = $1 AND group_id = $2", &both)?;
        self.dismiss(project, &representatives)?;
        let hide = "UPDATE groups SET merged_into = id, wakes = NULL, needs_owner = 0 WHERE project = $1 AND id = $2";
        self.execute(hide, &both).map(|_| group)
    }

    fn delete_some_variants(&mut self, project: ProjectId, group: GroupId) -> Result<bool> {
        self.lock(project)?;
        let some = "SELECT id FROM variants WHERE project = $1 AND group_id = $2 LIMIT $3";
        let variants: Vec<VariantId> = self.all(some, &values![project, group, VARIANTS_PER_STEP])?;
        self.delete_stacks(project, &variants)?;
        let sql = format!("DELETE FROM variants WHERE project = $1 AND id {}", self.among(2));
        Ok(self.execute(&sql, &values![project, list(variants)])? > 0)
    }

    fn delete_segments(&mut self, project: ProjectId, segments: &[Segment]) -> Result<()> {
        self.lock(project)?;
        self.forget_day_filters(project, segments.iter().map(|segment| segment.cell.day))?;
        let mut changes: BTreeMap<LabelId, i64> = BTreeMap::new();
        for one in self.take_segments(project, segments)?.into_values().flatten() {
            one.labels.into_iter().for_each(|label| *changes.entry(label).or_default() -= one.count);
        }
        self.count_labels(project, changes.clone())?;
        // A release or a browser stays known, as visits may have had it too.
        let unused = self
            .labels(project, changes.into_keys())?
            .into_iter()
            .filter(|(_, label)| label.count <= 0 && label.facet.may_name_someone());
        self.forget_labels(project, Vec::from_iter(unused.map(|(id, _)| id)))
    }

    fn blank_group(&mut self, project: ProjectId, group: GroupId) -> Result<()> {
        self.lock(project)?;
        self.recount(project, &[group])?;
        let both = values![project, group];
        for table in ["activity", "alerts", "announcements", "regressions"] {
            self.execute(&format!("DELETE FROM {table} WHERE project = $1 AND group_id = $2"), &both)?;
        }
        let blank = "UPDATE groups SET title = '', culprit = '', reason = '', ticket = NULL, undo = NULL
                     WHERE project = $1 AND merged_into = $2";
        self.execute(blank, &both).map(drop)
    }

    /// The tables that hold a project's rows, each with its key. `outcomes` is the last.
    fn tables_of_projects(&mut self) -> Result<Vec<(String, String)>> {
        let mut tables = Vec::new();
        for table in self.backend.tables()? {
            if self.backend.columns(&table)?.iter().any(|column| column == "project") {
                let key = self.backend.row_key(&table)?;
                tables.push((table, key));
            }
        }
        tables.sort_by_key(|(table, _)| (table != "pending", table == "outcomes"));
        Ok(tables)
    }
}
