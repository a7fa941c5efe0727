//! Merges and splits that people ask for.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::Group;
use crate::sql::{Db, values};
use crate::{Error, Result, Time};

impl Db {
    /// Merges groups into one, which keeps its own status.
    pub fn merge(&mut self, project: i64, into: i64, others: &[i64], author: &str) -> Result<Group> {
        self.roll_up(project)?;
        let (into, now) = (self.group(project, into)?.id, Time::now());
        let mut routes = BTreeMap::new();
        for &other in others {
            let other = self.group(project, other)?.id;
            if other != into {
                routes.insert((other, into), self.variant_ids(project, &[other])?);
            }
        }
        if routes.is_empty() {
            return Err(Error::Conflict("these are one group already".into()));
        }
        self.execute("UPDATE groups SET decided = $3 WHERE project = $1 AND id = $2", &values![project, into, now])?;
        self.move_variants(project, &routes, now)?;
        let variants = self.variant_ids(project, &[into])?;
        self.pin(project, &variants, &format!("{author} merged these reports into one group."))?;
        let merged: Vec<String> = routes.keys().map(|(other, _)| format!("#{other}")).collect();
        self.note_change(project, into, author, format!("merged {} into this group", merged.join(", ")))?;
        self.group(project, into)
    }

    /// Moves some of a group's variants to a new group, and returns that.
    pub fn split(&mut self, project: i64, from: i64, variants: &[i64], author: &str) -> Result<Group> {
        self.roll_up(project)?;
        let from = self.group(project, from)?.id;
        let owned = self.variant_ids(project, &[from])?;
        let (all, leaving): (HashSet<i64>, HashSet<i64>) =
            (owned.iter().copied().collect(), variants.iter().copied().collect());
        if leaving.is_empty() || !leaving.is_subset(&all) {
            return Err(Error::NotFound("variant in this group"));
        }
        if leaving.len() == all.len() {
            return Err(Error::Conflict("a split must leave at least one variant behind".into()));
        }
        let group = self.add_group(project, variants[0], Some(from))?;
        let culprit = self.members(project, &variants[..1])?.pop().map(|member| member.identity.culprit);
        self.execute(
            "UPDATE groups SET culprit = $3 WHERE project = $1 AND id = $2",
            &values![project, group, culprit],
        )?;
        self.move_variants(project, &BTreeMap::from([((from, group), variants.to_vec())]), Time::now())?;
        self.pin(project, &owned, &format!("{author} chose these reports when splitting a group."))?;
        self.note_change(project, from, author, format!("split #{group} from this group"))?;
        self.note_change(project, group, author, format!("split this group from #{from}"))?;
        self.group(project, group)
    }
}
