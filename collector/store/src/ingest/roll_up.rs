//! Counts committed reports. Thousands at a time touch few pages more than one would.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::gathering::{Gathering, Target};
use super::outcomes::{Counts, Outcome};
use super::pending::{Entry, Pending};
use crate::alerts::Event;
use crate::error::{Error, Result};
use crate::groups::{NewVariant, NoveltyLimits, OVERFLOW_VARIANT, State, Status, StoredLevel};
use crate::id::{GroupId, ProjectId, ReportNumber, VariantId};
use crate::reports::Line;
use crate::sql::{Db, Json, list, values};
use crate::time::Time;

type Owners = HashMap<VariantId, GroupId>;

impl Db {
    pub(crate) fn has_pending(&mut self, project: ProjectId) -> Result<bool> {
        self.exists("SELECT 1 FROM pending WHERE project = $1 LIMIT 1", &values![project])
    }

    pub(crate) fn pending_projects(&mut self) -> Result<Vec<ProjectId>> {
        self.all("SELECT DISTINCT project FROM pending ORDER BY project", &[])
    }

    /// Takes the project's lock and brings its counts up to date, as every change that depends on them must.
    pub(crate) fn roll_up(&mut self, project: ProjectId) -> Result<()> {
        self.lock(project)?;
        let mut rows: Vec<(i64, Vec<u8>)> =
            self.all("DELETE FROM pending WHERE project = $1 RETURNING id, entries", &values![project])?;
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_unstable_by_key(|(id, _)| *id);
        let commits: Vec<Pending> =
            rows.iter().map(|(_, row)| postcard::from_bytes(row)).collect::<Result<_, _>>().map_err(Error::corrupt)?;
        let now = Time::now();
        self.index_pending(project, &commits)?;
        let owners = self.owners(project, &commits, now)?;

        let mut gathering = Gathering::new(project, self.targets(project, &owners)?, now);
        let (mut grouped, mut folded) = (0, 0);
        for commit in &commits {
            commit.visits.iter().try_for_each(|visit| gathering.add_visit(self, visit))?;
            for (number, &(variant, entry)) in
                commit.batches.iter().flat_map(|batch| batch.numbers().zip(&batch.reports))
            {
                let variant = if owners.contains_key(&variant) { variant } else { OVERFLOW_VARIANT };
                *(if variant == OVERFLOW_VARIANT { &mut folded } else { &mut grouped }) += 1;
                let entry: Entry = postcard::from_bytes(entry).map_err(Error::corrupt)?;
                gathering.add_report(self, (number, variant, owners[&variant]), &entry)?;
            }
        }
        self.save(project, gathering, now)?;
        let outcomes = Counts::from([
            ((Some(project), Outcome::Stored, "grouped"), grouped),
            ((Some(project), Outcome::Stored, "folded"), folded),
            ((Some(project), Outcome::Duplicate, "same_id"), commits.iter().map(|commit| commit.duplicates).sum()),
        ]);
        self.add_outcomes(&outcomes, now)
    }

    fn index_pending(&mut self, project: ProjectId, commits: &[Pending]) -> Result<()> {
        let mut batches = Vec::new();
        for batch in commits.iter().flat_map(|commit| &commit.batches) {
            // An entry begins with its id.
            let line = |(place, (_, entry)): (usize, &(_, &[u8]))| {
                postcard::from_bytes(entry).map(|id| Line::new(Some(place), id))
            };
            let lines = batch.reports.iter().enumerate().map(line).collect::<Result<_, _>>().map_err(Error::corrupt)?;
            batches.push((batch.id, batch.day, batch.size, lines));
        }
        self.index_batches(project, batches)
    }

    /// The group of each report's variant. Where a variant has none, the overflow variant has.
    fn owners(&mut self, project: ProjectId, commits: &[Pending], now: Time) -> Result<Owners> {
        let reports =
            commits.iter().flat_map(|commit| &commit.batches).flat_map(|batch| batch.numbers().zip(&batch.reports));
        let samples: HashMap<VariantId, ReportNumber> =
            reports.map(|(number, (variant, _))| (*variant, number)).collect();
        let sql = format!("SELECT id, group_id FROM variants WHERE project = $1 AND id {}", self.among(2));
        let wanted = values![project, list(samples.keys().copied())];
        let mut owners = Owners::from_iter(self.all(&sql, &wanted)?);
        if owners.len() < samples.len() {
            let lost =
                samples.iter().filter(|(variant, _)| !owners.contains_key(variant) && **variant != OVERFLOW_VARIANT);
            self.recover(project, lost.map(|(variant, number)| (*number, *variant)).collect(), now)?;
            owners = Owners::from_iter(self.all(&sql, &wanted)?);
        }
        if owners.len() < samples.len() {
            owners.insert(OVERFLOW_VARIANT, self.overflow_group(project, now)?);
        }
        Ok(owners)
    }

    /// Makes variants again from their reports. A collector that remembers a variant does not offer it, but its group
    /// may have been deleted since, or an older backup restored.
    fn recover(&mut self, project: ProjectId, lost: BTreeMap<ReportNumber, VariantId>, now: Time) -> Result<()> {
        let reports = self.load_reports(project, lost.keys().copied())?.into_iter();
        let variants =
            Vec::from_iter(reports.map(|(number, report)| NewVariant {
                stale: true,
                ..NewVariant::from_text(lost[&number], report.fault)
            }));
        let mut left = &Vec::from_iter(&variants)[..];
        while !left.is_empty() {
            left =
                &left[self.introduce(project, left, NoveltyLimits { variants: i64::MAX, groups: i64::MAX }, now)?.0..];
        }
        Ok(())
    }

    fn targets(&mut self, project: ProjectId, owners: &Owners) -> Result<BTreeMap<GroupId, Target>> {
        let sql = format!("SELECT id, state, level FROM groups WHERE project = $1 AND id {}", self.among(2));
        let rows: Vec<(GroupId, Json<State>, StoredLevel)> =
            self.all(&sql, &values![project, list(owners.values().copied())])?;
        let targets = rows.into_iter().map(|(id, Json(state), level)| {
            (id, Target { state, stored_level: level.map(|level| level.0), level: None, seen: None })
        });
        Ok(targets.collect())
    }

    fn save(&mut self, project: ProjectId, mut gathering: Gathering, now: Time) -> Result<()> {
        let broken = std::mem::take(&mut gathering.broken);
        if !broken.is_empty() {
            for key in self.backend.claim_ids(project, &Vec::from_iter(broken.keys().copied()), now)? {
                gathering.add_visit(self, &broken[&key])?;
            }
        }
        self.add_visits(project, &gathering.visits)?;
        for ((release, environment), presence) in gathering.take_presences() {
            self.add_presence(project, release, environment, presence)?;
        }
        let cells = gathering.take_cells();
        if cells.is_empty() {
            return Ok(());
        }
        self.count_labels(project, gathering.labels.into_iter().collect())?;
        let variants = BTreeMap::from_iter(gathering.variants).into_iter();
        self.insert(
            "variants (project, id, count, first_seen, last_seen)",
            "ON CONFLICT (project, id) DO UPDATE SET count = variants.count + excluded.count,
             first_seen = CASE WHEN variants.first_seen < excluded.first_seen THEN variants.first_seen ELSE excluded.first_seen END,
             last_seen = CASE WHEN variants.last_seen > excluded.last_seen THEN variants.last_seen ELSE excluded.last_seen END",
            variants.map(|(id, (count, first, last))| values![project, id, count, first, last]),
        )?;
        let firsts = self.add_to_totals(project, &cells)?;
        self.forget_day_filters(project, cells.keys().map(|cell| cell.day))?;
        self.append(project, cells)?;
        self.react(project, gathering.groups, firsts, now)
    }

    /// Reopens groups, and alerts the channels to which a group is new.
    fn react(
        &mut self,
        project: ProjectId,
        targets: BTreeMap<GroupId, Target>,
        firsts: Vec<(GroupId, Option<String>)>,
        now: Time,
    ) -> Result<()> {
        let (mut open, mut reopened) = (HashSet::default(), HashSet::default());
        for (group, Target { state, stored_level, level, seen }) in targets {
            if let Some(level) = level.filter(|level| Some(*level) > stored_level) {
                self.raise_level(project, group, level)?;
            }
            let before = state.status();
            let after = seen
                .map_or(Ok(before), |seen| self.judge(project, group, state, seen, now).map(|state| state.status()))?;
            open.extend((after == Status::Open).then_some(group));
            reopened.extend((before == Status::Resolved).then_some(group));
        }
        let mut news: BTreeMap<GroupId, Vec<Option<String>>> = BTreeMap::new();
        for (group, environment) in firsts.into_iter().filter(|(group, _)| open.contains(group)) {
            news.entry(group).or_default().push(environment);
        }
        if news.is_empty() {
            return Ok(());
        }
        let everyone = self.audience(project)?;
        let untold = everyone.without(Event::Regression);
        for (group, mut known_in) in self.environments_of(project, &Vec::from_iter(news.keys().copied()))? {
            known_in.retain(|environment| !news[&group].contains(environment));
            let audience = if reopened.contains(&group) { &untold } else { &everyone };
            audience.tell(self, Event::New, group, &news[&group], &known_in, now)?;
        }
        Ok(())
    }
}
