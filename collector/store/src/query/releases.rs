//! How each release is doing, beside the one before.

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::release_order::ReleaseOrder;
use crate::groups::GROUP_COLUMNS;
use crate::sql::{Db, values};
use crate::{Error, Group, Result, Status, Time};

const LISTED: usize = 100;

#[derive(Debug, Serialize, ToSchema)]
pub struct Release {
    pub name: String,
    pub first_seen: Time,
    pub visits: i64,
    pub errored_visits: i64,
    /// The share of visits without an error, from 0 to 1; null without visits.
    pub error_free: Option<f64>,
    pub errors: i64,
    pub groups: i64,
}

/// Ignored groups are in none of the lists.
#[derive(Debug, Serialize, ToSchema)]
pub struct ReleaseChanges {
    pub release: Release,
    pub previous: Option<Release>,
    /// Seen in this release and in none before it.
    pub new: Vec<Group>,
    /// Resolved earlier, and back in this release.
    pub regressed: Vec<Group>,
    /// Seen in the previous release and not in this one.
    pub gone: Vec<Group>,
}

impl Db {
    /// Every release with the time it was first seen, oldest first.
    pub fn release_times(&mut self, project: i64) -> Result<Vec<(String, Time)>> {
        Ok(self.release_order(project)?.0)
    }

    pub fn latest_release(&mut self, project: i64) -> Result<Option<String>> {
        Ok(self.release_order(project)?.latest())
    }

    /// The latest releases, newest first.
    pub fn releases(&mut self, project: i64) -> Result<Vec<Release>> {
        let order = self.release_order(project)?;
        self.describe_releases(project, order.0.into_iter().rev().take(LISTED).collect())
    }

    pub fn release_changes(&mut self, project: i64, name: &str) -> Result<ReleaseChanges> {
        let order = self.release_order(project)?;
        let position = order.position(name).ok_or(Error::NotFound("release"))?;
        let mut both = self.describe_releases(project, order.0[position.saturating_sub(1)..=position].to_vec())?;
        let (release, previous) = (both.remove(both.len() - 1), both.pop());

        let ours = self.groups_in(project, name)?;
        let earlier = self.seen_before(project, &ours, &order, position, release.first_seen)?;
        let gone = match &previous {
            Some(previous) => self.groups_in(project, &previous.name)?,
            None => HashSet::default(),
        };
        let regressed = "SELECT id FROM groups WHERE project = $1 AND regressed_in = $2 AND merged_into IS NULL";
        let regressed = self.all(regressed, &values![project, name])?;
        Ok(ReleaseChanges {
            new: self.unignored(project, ours.difference(&earlier).copied().collect())?,
            regressed: self.unignored(project, regressed)?,
            gone: self.unignored(project, gone.difference(&ours).copied().collect())?,
            release,
            previous,
        })
    }

    fn describe_releases(&mut self, project: i64, releases: Vec<(String, Time)>) -> Result<Vec<Release>> {
        let sql = "SELECT release, CAST(SUM(started) AS BIGINT), CAST(SUM(errored) AS BIGINT) FROM visits
                   WHERE project = $1 GROUP BY release";
        let mut visits: HashMap<String, (i64, i64)> = HashMap::default();
        // An error can arrive from a visit whose ping was blocked.
        self.each(sql, &values![project], |(name, started, errored): (String, i64, i64)| {
            visits.insert(name, (started, errored.min(started)));
        })?;
        let sql = "SELECT CAST(COALESCE(SUM(count), 0) AS BIGINT), COUNT(DISTINCT group_id) FROM variants
                   WHERE project = $1 AND release = $2";
        let described = releases.into_iter().map(|(name, first_seen)| {
            let (errors, groups) = self.one(sql, &values![project, &name])?;
            let (visits, errored_visits) = visits.get(&name).copied().unwrap_or_default();
            let error_free = (visits > 0).then(|| 1.0 - errored_visits as f64 / visits as f64);
            Ok(Release { name, first_seen, visits, errored_visits, error_free, errors, groups })
        });
        described.collect()
    }

    fn groups_in(&mut self, project: i64, release: &str) -> Result<HashSet<i64>> {
        let sql = "SELECT group_id FROM variants WHERE project = $1 AND release = $2 AND count > 0";
        Ok(self.all(sql, &values![project, release])?.into_iter().collect())
    }

    /// Those of the groups that an earlier release had, or that came without a release before `time`.
    fn seen_before(
        &mut self,
        project: i64,
        groups: &HashSet<i64>,
        order: &ReleaseOrder,
        position: usize,
        time: Time,
    ) -> Result<HashSet<i64>> {
        let earlier: HashSet<&str> = order.0[..position].iter().map(|(name, _)| name.as_str()).collect();
        let mut seen = HashSet::default();
        self.each(
            "SELECT group_id, release, first_seen FROM variants WHERE project = $1 AND group_id = ANY($2) AND count > 0",
            &values![project, Vec::from_iter(groups.iter().copied())],
            |(group, release, first_seen): (i64, String, Time)| {
                if earlier.contains(release.as_str()) || (release.is_empty() && first_seen < time) {
                    seen.insert(group);
                }
            },
        )?;
        Ok(seen)
    }

    fn unignored(&mut self, project: i64, ids: Vec<i64>) -> Result<Vec<Group>> {
        let sql = format!(
            "SELECT {GROUP_COLUMNS} FROM groups WHERE project = $1 AND id = ANY($2) AND status <> $3 ORDER BY count DESC, id"
        );
        self.all(&sql, &values![project, ids, Status::Ignored])
    }
}
