//! Adds committed reports to the tables that readers use. Thousands at a time touch few pages more than one would.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::commit::Pending;
use super::facets::{Admission, Slice};
use super::outcomes::Counts;
use super::{Facet, Outcome, Visit};
use crate::groups::OVERFLOW_VARIANT;
use crate::query::Span;
use crate::sketch::Sketch;
use crate::sql::{Access, Db, values};
use crate::{Error, Result, Time};

const ADD_TOTALS: &str = "count = {t}.count + excluded.count,
    first_seen = LEAST(COALESCE({t}.first_seen, excluded.first_seen), excluded.first_seen),
    last_seen = GREATEST(COALESCE({t}.last_seen, 0), excluded.last_seen)";

#[derive(Clone, Copy)]
struct Totals {
    count: i64,
    first: i64,
    last: i64,
}

fn add_totals(all: &mut BTreeMap<i64, Totals>, id: i64, more: Totals) {
    let totals = all.entry(id).or_insert(Totals { count: 0, ..more });
    *totals = Totals {
        count: totals.count + more.count,
        first: totals.first.min(more.first),
        last: totals.last.max(more.last),
    };
}

#[derive(Default)]
struct Cell {
    count: i64,
    visitors: Vec<u32>,
}

/// Cells by variant and slice.
type Bucket = BTreeMap<(i64, i64), Cell>;

impl Db {
    pub(crate) fn has_pending(&mut self, project: i64) -> Result<bool> {
        Ok(self.first::<i64>("SELECT 1 FROM pending WHERE project = $1 LIMIT 1", &values![project])?.is_some())
    }

    /// Rolls up every project, whichever collector received its reports. Called outside a transaction.
    pub(crate) fn roll_up_all(&mut self) -> Result<()> {
        let waiting = |db: &mut Self| db.all::<i64>("SELECT DISTINCT project FROM pending ORDER BY project", &[]);
        let projects = self.transaction(Access::Read, waiting)?;
        let mut roll_up = |projects: &[i64]| {
            self.transaction(Access::Write, |db| projects.iter().try_for_each(|project| db.roll_up(*project)))
        };
        match if projects.is_empty() { Ok(()) } else { roll_up(&projects) } {
            // One project may be at fault; the others must not wait for it.
            Err(Error::Internal(_)) => Vec::from_iter(projects.chunks(1).map(roll_up)).into_iter().collect(),
            outcome => outcome,
        }
    }

    /// Takes the project's lock and brings its counts up to date, as every change that depends on them must.
    pub(crate) fn roll_up(&mut self, project: i64) -> Result<()> {
        self.backend.lock(project)?;
        let rows: Vec<Vec<u8>> =
            self.all("DELETE FROM pending WHERE project = $1 RETURNING entries", &values![project])?;
        if rows.is_empty() {
            return Ok(());
        }
        let mut all = Pending::default();
        for row in rows {
            let pending: Pending = postcard::from_bytes(&row).map_err(Error::corrupt)?;
            all.reports.extend(pending.reports);
            all.visits.extend(pending.visits);
            all.duplicates += pending.duplicates;
        }
        all.reports.sort_unstable_by_key(|(number, _)| *number);
        let now = Time::now();
        let mut admission = Admission::new(project, now);
        self.add_reports(project, &all, &mut admission, now)?;
        self.add_visits(project, &all.visits, &mut admission)?;

        let folded = all.reports.iter().filter(|(_, entry)| entry.variant == OVERFLOW_VARIANT).count() as i64;
        let outcomes = Counts::from([
            ((project, Outcome::Stored, "grouped"), all.reports.len() as i64 - folded),
            ((project, Outcome::Stored, "folded"), folded),
            ((project, Outcome::Duplicate, "same_id"), all.duplicates),
        ]);
        self.add_outcomes(&outcomes, now)
    }

    fn add_reports(&mut self, project: i64, pending: &Pending, admission: &mut Admission, now: Time) -> Result<()> {
        let (Some((first, _)), Some((last, _))) = (pending.reports.first(), pending.reports.last()) else {
            return Ok(());
        };
        let era = self.extend_era(project, pending.reports.len() as i64, *first, *last)?;
        let mut by_slice: BTreeMap<i64, i64> = BTreeMap::new();
        let mut slices: HashMap<&Slice, i64> = HashMap::default();
        let mut hours: BTreeMap<i64, Bucket> = BTreeMap::new();
        let mut variants = BTreeMap::new();
        let mut rows = Vec::with_capacity(pending.reports.len());
        for (number, entry) in &pending.reports {
            let slice = match slices.get(&entry.slice) {
                Some(id) => *id,
                None => *slices.entry(&entry.slice).or_insert(admission.slice_id(self, &entry.slice)?),
            };
            let count = i64::from(entry.count);
            let cell = hours.entry(Time(entry.time).hour()).or_default().entry((entry.variant, slice)).or_default();
            cell.count += count;
            *by_slice.entry(slice).or_default() += count;
            cell.visitors.extend(entry.visitor);
            add_totals(&mut variants, entry.variant, Totals { count, first: entry.time, last: entry.time });
            rows.push(values![project, *number, era, entry.variant, slice, entry.time, count, entry.user]);
        }
        self.insert("reports (project, number, era, variant, slice, time, count, user_hash)", "", rows)?;
        // Every slice has its row already, so the key given here is never used.
        self.insert(
            "slices (project, id, key, count)",
            "ON CONFLICT (project, id) DO UPDATE SET count = slices.count + excluded.count",
            by_slice.into_iter().map(|(slice, count)| values![project, slice, 0, count]),
        )?;
        for (hour, cells) in &hours {
            for span in Span::ALL {
                self.add_bucket(project, span, span.bucket(*hour), cells)?;
            }
        }

        let mut groups = BTreeMap::new();
        let owners = "SELECT id, group_id FROM variants WHERE project = $1 AND id = ANY($2)";
        let ids = Vec::from_iter(variants.keys().copied());
        self.each(owners, &values![project, ids], |(id, group)| add_totals(&mut groups, group, variants[&id]))?;
        for (table, totals) in [("variants", &variants), ("groups", &groups)] {
            self.insert(
                &format!("{table} (project, id, count, first_seen, last_seen)"),
                &format!("ON CONFLICT (project, id) DO UPDATE SET {}", ADD_TOTALS.replace("{t}", table)),
                totals.iter().map(|(id, totals)| values![project, *id, totals.count, totals.first, totals.last]),
            )?;
        }
        self.reopen_returned(project, &Vec::from_iter(groups.into_keys()), now)
    }

    fn add_bucket(&mut self, project: i64, span: Span, bucket: i64, cells: &Bucket) -> Result<()> {
        self.insert(
            "counts (project, span, bucket, variant, slice, count)",
            "ON CONFLICT (project, span, bucket, variant, slice) DO UPDATE SET count = counts.count + excluded.count",
            cells.iter().map(|(&(variant, slice), cell)| values![project, span, bucket, variant, slice, cell.count]),
        )?;

        let visited = || cells.iter().filter(|(_, cell)| !cell.visitors.is_empty());
        let mut variants: Vec<i64> = visited().map(|((variant, _), _)| *variant).collect();
        variants.dedup();
        let mut stored: HashMap<(i64, i64), Vec<u8>> = HashMap::default();
        self.each(
            "SELECT variant, slice, sketch FROM visitors
             WHERE project = $1 AND span = $2 AND bucket = $3 AND variant = ANY($4)",
            &values![project, span, bucket, variants],
            |(variant, slice, sketch)| {
                if cells.contains_key(&(variant, slice)) {
                    stored.insert((variant, slice), sketch);
                }
            },
        )?;
        let changed = visited().filter_map(|(&(variant, slice), cell)| {
            let before = stored.remove(&(variant, slice)).unwrap_or_default();
            let after = Sketch::with_visitors(&before, &cell.visitors);
            (after != before).then(|| values![project, span, bucket, variant, slice, after])
        });
        self.insert(
            "visitors (project, span, bucket, variant, slice, sketch)",
            "ON CONFLICT (project, span, bucket, variant, slice) DO UPDATE SET sketch = excluded.sketch",
            changed,
        )
    }

    fn add_visits(&mut self, project: i64, visits: &[Visit], admission: &mut Admission) -> Result<()> {
        // Admitted in order of arrival, since that orders releases without a version number.
        let mut admitted: HashMap<(Facet, &str), &str> = HashMap::default();
        let mut sums: BTreeMap<(i64, [&str; 3]), (i64, i64)> = BTreeMap::new();
        for visit in visits {
            let mut names = [&*visit.release, &visit.environment, &visit.browser];
            for (name, facet) in names.iter_mut().zip([Facet::Release, Facet::Environment, Facet::Browser]) {
                *name = match admitted.get(&(facet, *name)) {
                    Some(name) => name,
                    None => admitted.entry((facet, *name)).or_insert(admission.value(self, facet, name)?),
                };
            }
            let sum = sums.entry((Time(visit.time).day(), names)).or_default();
            *sum = (sum.0 + i64::from(visit.started), sum.1 + i64::from(visit.errored));
        }
        self.insert(
            "visits (project, day, release, environment, browser, started, errored)",
            "ON CONFLICT (project, day, release, environment, browser)
             DO UPDATE SET started = visits.started + excluded.started, errored = visits.errored + excluded.errored",
            sums.into_iter().map(|((day, [release, environment, browser]), (started, errored))| {
                values![project, day, release, environment, browser, started, errored]
            }),
        )
    }
}
