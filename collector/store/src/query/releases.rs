//! How each release is doing in some environments, beside the one before.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

use super::filter::Filter;
use super::selection::Selection;
use crate::environments::Environments;
use crate::error::{Error, Result};
use crate::groups::{Group, Status};
use crate::id::{GroupId, LabelId, ProjectId};
use crate::ledger::Facet;
use crate::releases::{Deploy, Presence, ReleaseRecord};
use crate::sql::{Db, OrEmpty, values};
use crate::time::Time;

const LISTED: usize = 100;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Release {
    #[serde(flatten)]
    pub record: ReleaseRecord,
    /// Those of the chosen environments that it has run in. Null stands for none.
    pub environments: Vec<Option<String>>,
    pub visits: i64,
    pub errored_visits: i64,
    /// The share of visits without an error, from 0 to 1; null without visits.
    pub error_free: Option<f64>,
    pub errors: i64,
    pub groups: i64,
    /// Errors that were counted in the group "Folded", and reports that a limit turned away.
    pub folded: i64,
    pub refused: i64,
}

/// Ignored groups are in none of the lists.
#[derive(Debug, Serialize, ToSchema)]
pub struct ReleaseChanges {
    pub release: Release,
    pub previous: Option<Release>,
    /// Seen in this release, and not in these environments before it.
    pub new: Vec<Group>,
    /// Resolved earlier, and back in this release.
    pub regressed: Vec<Group>,
    /// Seen in the previous release and not in this one.
    pub gone: Vec<Group>,
    pub deploys: Vec<Deploy>,
}

/// The release that a group began in, and the one before it.
#[derive(Debug, Serialize, ToSchema)]
pub struct Beginning {
    pub release: ReleaseRecord,
    pub previous: Option<ReleaseRecord>,
}

/// A release in the chosen environments.
#[derive(Clone)]
pub(super) struct Run {
    pub record: ReleaseRecord,
    pub places: BTreeMap<Option<String>, Presence>,
}

impl Run {
    /// Its visits in those environments that `wanted` takes, and how many met an error.
    pub fn visits(&self, wanted: impl Fn(&Option<String>) -> bool) -> (i64, i64) {
        let places = self.places.iter().filter(|(environment, _)| wanted(environment));
        // An error can arrive from a visit whose ping was blocked.
        places.fold((0, 0), |(all, errored), (_, one)| (all + one.visits, errored + one.errored.min(one.visits)))
    }

    fn first_seen(&self) -> Option<Time> {
        self.places.values().map(|one| one.first_seen).min()
    }
}

/// Each group's errors.
type Errors = HashMap<GroupId, i64>;

impl Db {
    /// The latest releases that have run in some environments, newest first.
    pub fn releases(&mut self, project: ProjectId, environments: &Environments) -> Result<Vec<Release>> {
        let (selection, mut runs) = self.runs(project, environments)?;
        runs.retain(|run| environments.is_all() || !run.places.is_empty());
        let latest = Vec::from_iter(runs.iter().rev().take(LISTED));
        Ok(self.describe_runs(&selection, &latest)?.into_iter().map(|(release, _)| release).collect())
    }

    /// The releases that first reached some environments at or after a time, with when each did, earliest first.
    pub fn release_times(
        &mut self,
        project: ProjectId,
        environments: &Environments,
        since: Time,
    ) -> Result<Vec<(String, Time)>> {
        let (tests, mut arrivals) = (self.settings(project)?.test_environments, BTreeMap::<String, Time>::new());
        for one in self.presences_since(project, since)? {
            if environments.takes(one.environment.as_deref(), &tests) {
                let first = arrivals.entry(one.release).or_insert(one.presence.first_seen);
                *first = one.presence.first_seen.min(*first);
            }
        }
        let mut arrivals = Vec::from_iter(arrivals.into_iter().filter(|(_, first)| *first >= since));
        arrivals.sort_by_key(|(_, first)| *first);
        Ok(arrivals)
    }

    /// Every release, oldest first, with those of the environments that it has run in.
    pub(super) fn runs(&mut self, project: ProjectId, environments: &Environments) -> Result<(Selection, Vec<Run>)> {
        let selection =
            self.select(project, &Filter { environments: environments.clone(), ..Filter::default() }, Time::now())?;
        let mut places: HashMap<String, BTreeMap<_, _>> = HashMap::default();
        for one in
            self.presences(project, None)?.into_iter().filter(|one| selection.takes_environment(&one.environment))
        {
            places.entry(one.release).or_default().insert(one.environment, one.presence);
        }
        let records = self.release_records(project)?.into_iter();
        Ok((
            selection,
            records.map(|record| Run { places: places.remove(&record.name).unwrap_or_default(), record }).collect(),
        ))
    }

    pub fn release_changes(
        &mut self,
        project: ProjectId,
        name: &str,
        environments: &Environments,
    ) -> Result<ReleaseChanges> {
        let (selection, runs) = self.runs(project, environments)?;
        let position = runs.iter().position(|run| run.record.name == name).ok_or(Error::NotFound("release"))?;
        self.changes(&selection, &runs[position], &runs[..position])
    }

    pub(super) fn changes(&mut self, selection: &Selection, run: &Run, earlier: &[Run]) -> Result<ReleaseChanges> {
        let (project, name) = (selection.project, &run.record.name);
        let both = Vec::from_iter([run].into_iter().chain(earlier.iter().rfind(|run| !run.places.is_empty())));
        let mut both = self.describe_runs(selection, &both)?;
        let ((release, ours), (previous, theirs)) = (both.remove(0), both.pop().unzip());
        let gone = theirs.into_iter().flat_map(Errors::into_keys).filter(|group| !ours.contains_key(group)).collect();

        let new = self.unmet(selection, run, earlier, ours.into_keys().collect())?;
        let (new, gone) = (self.listed(project, new)?, self.listed(project, gone)?);
        let regressed = self.regressed_in(project, name, &selection.environments)?;
        Ok(ReleaseChanges { release, previous, new, regressed, gone, deploys: self.deploys(project, name)? })
    }

    /// The groups that had been resolved, and came back in a release in some environments.
    pub fn regressed_in(&mut self, project: ProjectId, name: &str, environments: &Environments) -> Result<Vec<Group>> {
        let tests = self.settings(project)?.test_environments;
        let sql = "SELECT environment, group_id FROM regressions WHERE project = $1 AND release = $2";
        let regressed = self.all::<(OrEmpty<String>, GroupId)>(sql, &values![project, name])?.into_iter();
        let regressed = regressed.filter(|(environment, _)| environments.takes(environment.0.as_deref(), &tests));
        self.listed(project, regressed.map(|(_, group)| group).collect())
    }

    fn listed(&mut self, project: ProjectId, ids: Vec<GroupId>) -> Result<Vec<Group>> {
        let (folded, groups) = (self.folded_group(project)?, self.groups(project, &ids)?.into_iter());
        Ok(groups.filter(|group| group.status != Status::Ignored && Some(group.id) != folded).collect())
    }

    fn describe_runs(&mut self, selection: &Selection, runs: &[&Run]) -> Result<Vec<(Release, Errors)>> {
        let (project, mut labels) = (selection.project, HashMap::default());
        for (index, run) in runs.iter().enumerate() {
            labels.extend(self.label_id(project, &Facet::Release, &run.record.name)?.map(|label| (label, index)));
        }
        let places = || runs.iter().flat_map(|run| run.places.values());
        let mut errors = vec![Errors::default(); runs.len()];
        if let Some((first, last)) =
            places().map(|one| one.first_seen).min().zip(places().map(|one| one.last_seen).max())
        {
            // A release is an occurrence's first label.
            self.scan_each(&selection.between(first..last + 1), None, &mut |cell, one| {
                if let Some(index) = one.labels.first().and_then(|label| labels.get(label)).filter(|_| one.count > 0) {
                    *errors[*index].entry(cell.group).or_default() += one.count;
                }
            })?;
        }
        let folded = self.folded_group(project)?;
        let described = runs.iter().zip(errors).map(|(run, errors)| {
            let (visits, errored_visits) = run.visits(|_| true);
            let release = Release {
                record: run.record.clone(),
                environments: run.places.keys().cloned().collect(),
                visits,
                errored_visits,
                error_free: (visits > 0).then(|| 1.0 - errored_visits as f64 / visits as f64),
                errors: errors.values().sum(),
                groups: errors.len() as i64,
                folded: folded.and_then(|group| errors.get(&group)).copied().unwrap_or(0),
                refused: run.places.values().map(|one| one.refused).sum(),
            };
            (release, errors)
        });
        Ok(described.collect())
    }

    /// Those of a release's groups that the environments had met neither before it came nor in an earlier release.
    fn unmet(
        &mut self,
        selection: &Selection,
        run: &Run,
        earlier: &[Run],
        groups: Vec<GroupId>,
    ) -> Result<Vec<GroupId>> {
        let mut unmet: HashSet<GroupId> = groups.iter().copied().collect();
        self.each_total(selection.project, Some(&groups), &mut |group, environment, total| {
            if selection.takes_environment(&environment) && Some(total.first) < run.first_seen() {
                unmet.remove(&group);
            }
        })?;
        let mut met_in: HashSet<(GroupId, LabelId)> = HashSet::default();
        self.scan_each(selection, Some(&Vec::from_iter(unmet.iter().copied())), &mut |cell, one| {
            met_in.extend(one.labels.first().map(|label| (cell.group, *label)));
        })?;
        let labels = self.labels(selection.project, met_in.iter().map(|(_, label)| *label))?;
        let earlier: HashSet<&String> = earlier.iter().map(|run| &run.record.name).collect();
        for (group, label) in met_in {
            if labels.get(&label).is_some_and(|label| label.facet == Facet::Release && earlier.contains(&label.value)) {
                unmet.remove(&group);
            }
        }
        Ok(unmet.into_iter().collect())
    }

    /// The oldest release that has had a group, unless the group came without a release before that.
    pub fn beginning(&mut self, project: ProjectId, group: GroupId) -> Result<Option<Beginning>> {
        // The index alone lists the releases. Only the oldest are then looked up, as the rows lie far apart.
        let sql = "SELECT DISTINCT release FROM variants WHERE project = $1 AND group_id = $2";
        let named = HashSet::from_iter(self.all::<String>(sql, &values![project, group])?);
        let sql =
            "SELECT MIN(first_seen) FROM variants WHERE project = $1 AND group_id = $2 AND release = $3 AND count > 0";
        let first_in = |db: &mut Self, name: &str| db.one::<Option<Time>>(sql, &values![project, group, name]);
        let (mut later, mut earlier) = (self.release_records(project)?.into_iter(), Vec::new());
        let release = loop {
            let Some(record) = later.next() else { return Ok(None) };
            if named.contains(&record.name) && first_in(self, &record.name)?.is_some() {
                break record;
            }
            earlier.push(record);
        };
        if first_in(self, "")?.is_some_and(|first| first < release.first_seen) {
            return Ok(None);
        }
        let places = self.presences(project, Some(&release.name))?;
        while let Some(other) = earlier.pop() {
            let theirs = self.presences(project, Some(&other.name))?;
            if theirs.iter().any(|one| places.iter().any(|own| own.environment == one.environment)) {
                return Ok(Some(Beginning { release, previous: Some(other) }));
            }
        }
        Ok(Some(Beginning { release, previous: None }))
    }
}
