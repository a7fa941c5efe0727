//! The queue of variants to identify again, because a map or script has arrived or someone asked to regroup.

use vitalfew_grouping::{ALGORITHM_VERSION, Fault, Identity};

use crate::sql::{Db, Json, values};
use crate::{Result, Time};

/// Something whose arrival would tell more about a variant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    FileName(String),
    DebugId(String),
    Origin(String),
}

impl Need {
    fn key(&self) -> (&'static str, &str) {
        match self {
            Self::FileName(name) => ("file", name),
            Self::DebugId(id) => ("debug_id", id),
            Self::Origin(origin) => ("origin", origin),
        }
    }
}

pub struct StaleVariant {
    pub id: i64,
    pub fault: Fault,
    pub identity: Identity,
    pub created: Time,
    /// How often it has been queued. If that grows while it is being identified, it stays in the queue.
    marks: i64,
}

const MARK_AGAIN: &str = "ON CONFLICT (project, variant) DO UPDATE SET marks = stale_variants.marks + 1";

impl Db {
    pub(super) fn add_needs(&mut self, project: i64, variant: i64, needs: &[Need], stale: bool) -> Result<()> {
        let rows = needs.iter().map(Need::key).map(|(kind, name)| values![project, kind, name, variant]);
        self.insert("variant_needs (project, kind, name, variant)", "ON CONFLICT DO NOTHING", rows)?;
        self.insert("stale_variants (project, variant)", MARK_AGAIN, stale.then(|| values![project, variant]))
    }

    /// Queues the variants that have a need: those of one release, or of all if it is empty.
    pub(crate) fn mark_stale(&mut self, project: i64, need: &Need, release: &str) -> Result<()> {
        let (kind, name) = need.key();
        let sql = format!(
            "INSERT INTO stale_variants (project, variant) SELECT n.project, n.variant FROM variant_needs n
             CROSS JOIN variants v WHERE v.project = n.project AND v.id = n.variant
             AND n.project = $1 AND n.kind = $2 AND n.name = $3 AND ($4 = '' OR v.release = $4) {MARK_AGAIN}"
        );
        self.execute(&sql, &values![project, kind, name, release]).map(drop)
    }

    /// Queues all of a project's variants, and says how many.
    pub fn mark_all_stale(&mut self, project: i64) -> Result<u64> {
        self.backend.lock(project)?;
        let all = "INSERT INTO stale_variants (project, variant) SELECT project, id FROM variants WHERE project = $1";
        self.execute(&format!("{all} {MARK_AGAIN}"), &values![project])
    }

    pub fn stale_projects(&mut self) -> Result<Vec<i64>> {
        let sql = "SELECT id FROM projects WHERE EXISTS (SELECT 1 FROM stale_variants WHERE project = projects.id)";
        self.all(sql, &[])
    }

    pub fn stale_count(&mut self, project: i64) -> Result<i64> {
        self.one("SELECT COUNT(*) FROM stale_variants WHERE project = $1", &values![project])
    }

    /// The next variants in the queue, a release at a time so that each map is read once.
    pub fn stale_variants(&mut self, project: i64, limit: i64) -> Result<Vec<StaleVariant>> {
        let sql = "SELECT next.variant, next.marks, d.created, d.fault, d.identity FROM
                     (SELECT s.variant, s.marks FROM stale_variants s CROSS JOIN variants v
                      WHERE s.project = $1 AND v.project = $1 AND v.id = s.variant ORDER BY v.release LIMIT $2) next
                   JOIN variant_details d ON d.project = $1 AND d.id = next.variant";
        let mut variants = Vec::new();
        self.each(sql, &values![project, limit], |(id, marks, created, Json(fault), Json(identity))| {
            variants.push(StaleVariant { id, fault, identity, created, marks });
        })?;
        Ok(variants)
    }

    /// Stores new identities, and moves the variants to where they now belong.
    pub fn reidentify(&mut self, project: i64, identified: &[(StaleVariant, Identity)]) -> Result<()> {
        self.roll_up(project)?;
        let (mut changed, now) = (Vec::new(), Time::now());
        for (variant, identity) in identified {
            let (id, created) = (variant.id, variant.created);
            let done = "DELETE FROM stale_variants WHERE project = $1 AND variant = $2 AND marks = $3";
            self.execute(done, &values![project, id, variant.marks])?;
            let stored = "SELECT identity FROM variant_details WHERE project = $1 AND id = $2";
            let Some(Json(old)) = self.first::<Json<Identity>>(stored, &values![project, id])? else {
                continue;
            };
            // A script that has since been removed does not unsay what it showed.
            if old == *identity || (old.version == ALGORITHM_VERSION && old.evidence > identity.evidence) {
                continue;
            }
            let old_links: Vec<i64> = old.links().into_iter().map(|link| link as i64).collect();
            let unlink =
                "DELETE FROM variant_links WHERE project = $1 AND link = ANY($2) AND created = $3 AND variant = $4";
            self.execute(unlink, &values![project, old_links, created, id])?;
            self.add_links(project, id, identity, created)?;
            let update = "UPDATE variant_details SET identity = $3 WHERE project = $1 AND id = $2";
            self.execute(update, &values![project, id, Json(identity)])?;
            changed.push((id, [identity.links(), old.links()].concat()));
        }
        self.place(project, &changed, now)?;
        let ids: Vec<i64> = identified.iter().map(|(variant, _)| variant.id).collect();
        let groups = "SELECT DISTINCT group_id FROM variants WHERE project = $1 AND id = ANY($2)";
        let groups: Vec<i64> = self.all(groups, &values![project, ids])?;
        self.reopen_returned(project, &groups, now)
    }

    /// The origins that failing scripts came from, most common first.
    pub fn script_origins_seen(&mut self, project: i64) -> Result<Vec<String>> {
        let sql = "SELECT name FROM variant_needs WHERE project = $1 AND kind = 'origin'
                   GROUP BY name ORDER BY COUNT(*) DESC, name LIMIT 20";
        self.all(sql, &values![project])
    }
}
