//! Takes in new variants, up to a daily budget.

use foldhash::HashSet;
use vitalfew_grouping::{Artifacts, Fault, Identity, Thrown};

use super::Need;
use crate::ingest::Admission;
use crate::sql::{Db, Json, values};
use crate::{Error, Facet, MINUTE, Result, Time};

/// Holds the reports whose own variants were over the budget.
pub(crate) const OVERFLOW_VARIANT: i64 = 0;
const OVERFLOW_TITLE: &str = "Folded: more new kinds of error in a day than the limit allows";
const OVERFLOW_REASON: &str = "These reports arrived after the day's limit on new groups or variants was reached, \
    so they are counted here and not apart.";

/// A variant's text is kept for ever, so a long one takes more of the budget.
const BYTES_PER_VARIANT: i64 = 4_096;

/// How much that is new one project may add in a day.
#[derive(Clone, Copy)]
pub struct NoveltyLimits {
    pub variants: i64,
    pub groups: i64,
}

impl Default for NoveltyLimits {
    fn default() -> Self {
        Self { variants: 100_000, groups: 20_000 }
    }
}

#[derive(Clone)]
pub struct NewVariant {
    pub id: i64,
    pub fault: Fault,
    pub identity: Identity,
    pub needs: Vec<Need>,
    /// Better evidence may be on its way, so it is to be identified again.
    pub stale: bool,
}

pub fn variant_id(fault: &Fault) -> i64 {
    crate::hash::first_bits(&vitalfew_grouping::variant_key(fault))
}

impl Db {
    pub fn has_variant(&mut self, project: i64, id: i64) -> Result<bool> {
        let sql = "SELECT 1 FROM variants WHERE project = $1 AND id = $2";
        Ok(self.first::<i64>(sql, &values![project, id])?.is_some())
    }

    /// Stores and groups those that are new. Returns the ones that the budget refused.
    pub(crate) fn add_variants(
        &mut self,
        project: i64,
        mut offered: Vec<&NewVariant>,
        limits: NoveltyLimits,
        now: Time,
    ) -> Result<HashSet<i64>> {
        let mut refused = HashSet::default();
        if offered.is_empty() {
            return Ok(refused);
        }
        self.backend.lock(project)?;
        let ids: Vec<i64> = offered.iter().map(|variant| variant.id).collect();
        let stored = "SELECT id FROM variants WHERE project = $1 AND id = ANY($2)";
        let mut seen = HashSet::from_iter(self.all::<i64>(stored, &values![project, ids])?);
        offered.retain(|variant| seen.insert(variant.id));

        let spent = "SELECT new_variants, new_groups FROM novelty WHERE project = $1 AND day = $2";
        let (mut variants, mut groups) = self.first(spent, &values![project, now.day()])?.unwrap_or((0, 0));
        // An artifact that arrived while these were being identified could not queue them.
        let just_uploaded = "SELECT 1 FROM artifacts WHERE project = $1 AND created > $2 LIMIT 1";
        let just_uploaded = self.first::<i64>(just_uploaded, &values![project, now - MINUTE])?.is_some();
        let mut added = Vec::new();
        for variant in offered {
            // Until they are placed, each variant of this commit is taken to be a group of its own.
            let groups_left = groups + (added.len() as i64) < limits.groups;
            if variants < limits.variants && (groups_left || self.has_twin(project, &variant.identity)?) {
                let stored_bytes = self.insert_variant(project, variant, now)?;
                self.add_needs(project, variant.id, &variant.needs, variant.stale || just_uploaded)?;
                variants += 1 + stored_bytes / BYTES_PER_VARIANT;
                added.push((variant.id, variant.identity.links()));
            } else {
                refused.insert(variant.id);
            }
        }
        groups += self.place(project, &added, now)?;
        self.insert(
            "novelty (project, day, new_variants, new_groups)",
            "ON CONFLICT (project, day) DO UPDATE SET new_variants = excluded.new_variants, new_groups = excluded.new_groups",
            [values![project, now.day(), variants, groups]],
        )?;
        if !refused.is_empty() && !self.has_variant(project, OVERFLOW_VARIANT)? {
            self.add_overflow_group(project, now)?;
        }
        Ok(refused)
    }

    /// Whether a recent variant has the same fingerprint, so that this one is unlikely to need a new group.
    fn has_twin(&mut self, project: i64, identity: &Identity) -> Result<bool> {
        const LOOKED_AT: usize = 20;
        for link in identity.links() {
            let neighbours = self.linked_variants(project, link, LOOKED_AT)?;
            if self
                .members(project, &neighbours)?
                .iter()
                .any(|other| other.identity.fingerprint == identity.fingerprint)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns the size of its text.
    fn insert_variant(&mut self, project: i64, variant: &NewVariant, now: Time) -> Result<i64> {
        let (id, release) = (variant.id, variant.fault.release.as_deref().unwrap_or_default());
        self.insert("variants (project, id, release)", "", [values![project, id, release]])?;
        let fault = serde_json::to_string(&variant.fault).map_err(Error::internal)?;
        let details = values![project, id, now, Json(&variant.identity), &fault];
        self.insert("variant_details (project, id, created, identity, fault)", "", [details])?;
        self.add_links(project, id, &variant.identity, now)?;
        Admission::new(project, now).value(self, Facet::Release, release)?;
        Ok(fault.len() as i64)
    }

    pub(super) fn add_links(&mut self, project: i64, variant: i64, identity: &Identity, created: Time) -> Result<()> {
        let rows = identity.links().into_iter().map(|link| values![project, link as i64, created, variant]);
        self.insert("variant_links (project, link, created, variant)", "ON CONFLICT DO NOTHING", rows)
    }

    fn add_overflow_group(&mut self, project: i64, now: Time) -> Result<()> {
        let error = Thrown { message: OVERFLOW_TITLE.into(), ..Thrown::default() };
        let fault = Fault { error, fingerprint: vec![OVERFLOW_TITLE.into()], ..Fault::default() };
        let identity = vitalfew_grouping::identify(&fault, &Artifacts::new());
        let overflow = NewVariant { id: OVERFLOW_VARIANT, fault, identity, needs: Vec::new(), stale: false };
        self.insert_variant(project, &overflow, now)?;
        self.place(project, &[(OVERFLOW_VARIANT, overflow.identity.links())], now)?;
        self.pin(project, &[OVERFLOW_VARIANT], OVERFLOW_REASON)
    }
}
