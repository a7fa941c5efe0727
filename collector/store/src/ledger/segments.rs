//! Reading and writing segments. Whoever writes holds the project's lock.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::occurrence::Occurrence;
use super::summary::{Sum, Summary};
use crate::error::{Error, Result};
use crate::id::{GroupId, ProjectId, ReportNumber};
use crate::sql::{Db, FromRow, Row, list, values};

/// A segment of this many occurrences is sealed. None has more than twice as many.
const SEALED: usize = 2_048;
/// A segment with fewer always joins the next that is written.
const TINY: usize = 64;
const BODIES_AT_ONCE: usize = 256;

/// What the occurrences of a segment have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub day: i64,
    pub group: GroupId,
    pub environment: Option<String>,
}

pub(crate) type Cells = BTreeMap<Cell, Vec<Occurrence>>;

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub cell: Cell,
    id: i64,
    sealed: bool,
    /// How many of its reports are still stored, and the range of their numbers.
    pub kept: i64,
    pub reports: Option<RangeInclusive<ReportNumber>>,
    pub summary: Summary,
}

const KEY: &str = "day, group_id, environment, id, sealed, kept, first_report, last_report";

impl FromRow for Segment {
    fn from_row(row: &mut Row) -> Result<Self> {
        let (day, group, environment, id, sealed, kept, first, last) = FromRow::from_row(row)?;
        let reports = Option::zip(first, last).map(|(first, last)| first..=last);
        Ok(Self { cell: Cell { day, group, environment }, id, sealed, kept, reports, summary: Summary::from_row(row)? })
    }
}

fn select(conditions: &str) -> String {
    format!("SELECT {KEY}, {} FROM segments WHERE project = $1 AND {conditions}", Summary::COLUMNS)
}

impl Db {
    /// From the first day that has a segment to the last.
    pub(crate) fn stored_days(&mut self, project: ProjectId) -> Result<RangeInclusive<i64>> {
        let sql = "SELECT COALESCE((SELECT MIN(day) FROM segments WHERE project = $1), 1),
                          COALESCE((SELECT MAX(day) FROM segments WHERE project = $1), 0)";
        self.one(sql, &values![project]).map(|(first, last)| first..=last)
    }

    /// Visits the segments of some days: all groups', or those of some.
    pub(crate) fn each_segment(
        &mut self,
        project: ProjectId,
        days: RangeInclusive<i64>,
        groups: Option<&[GroupId]>,
        each: &mut dyn FnMut(Segment),
    ) -> Result<()> {
        let (first, last) = days.into_inner();
        let Some(groups) = groups else {
            return self.each(&select("day >= $2 AND day <= $3"), &values![project, first, last], each);
        };
        let sql = select(&format!("group_id {} AND day >= $2 AND day <= $3", self.among(4)));
        self.each(&sql, &values![project, first, last, list(groups.iter().copied())], each)
    }

    /// Those of the segments that `wanted` takes. They are for opening, so their visitors are left out.
    pub(crate) fn find_segments(
        &mut self,
        project: ProjectId,
        days: RangeInclusive<i64>,
        groups: Option<&[GroupId]>,
        mut wanted: impl FnMut(&Segment) -> bool,
    ) -> Result<Vec<Segment>> {
        let mut found = Vec::new();
        self.each_segment(project, days, groups, &mut |mut segment| {
            if wanted(&segment) {
                segment.summary.visitors = Vec::new();
                found.push(segment);
            }
        })?;
        Ok(found)
    }

    pub(crate) fn each_occurrence(
        &mut self,
        project: ProjectId,
        segments: &[Segment],
        each: &mut dyn FnMut(&Cell, &Occurrence),
    ) -> Result<()> {
        self.each_occurrence_for_users(project, segments, &[], each)
    }

    /// The same, but if users are given, a segment that has none of them may be passed over.
    pub(crate) fn each_occurrence_for_users(
        &mut self,
        project: ProjectId,
        segments: &[Segment],
        users: &[i64],
        each: &mut dyn FnMut(&Cell, &Occurrence),
    ) -> Result<()> {
        let sql = format!("SELECT id, body FROM segment_bodies WHERE project = $1 AND id {}", self.among(2));
        for segments in segments.chunks(BODIES_AT_ONCE) {
            let cells: HashMap<i64, &Cell> = segments.iter().map(|segment| (segment.id, &segment.cell)).collect();
            self.backend.query(&sql, &values![project, list(cells.keys().copied())], &mut |mut row| {
                let (cell, body): (_, Vec<u8>) = (cells[&row.take::<i64>()?], row.take()?);
                if !users.is_empty() && !users.iter().any(|key| Occurrence::may_have_user(&body, *key)) {
                    return Ok(());
                }
                Occurrence::unpack(&body, &mut |one| each(cell, one))
            })?;
        }
        Ok(())
    }

    /// Adds occurrences. Small segments of their cells join them, as in a binary counter: a cell then has few
    /// segments, and an occurrence is rewritten only a few times.
    pub(crate) fn append(&mut self, project: ProjectId, new: Cells) -> Result<()> {
        let mut sizes: BTreeMap<&Cell, usize> = new.iter().map(|(cell, more)| (cell, more.len())).collect();
        let mut joining = Vec::new();
        let sql = select(&format!("day = $2 AND sealed = 0 AND group_id {}", self.among(3)));
        for of_day in Vec::from_iter(new.keys()).chunk_by(|a, b| a.day == b.day) {
            let groups = list(of_day.iter().map(|cell| cell.group));
            let mut open: Vec<Segment> = self.all(&sql, &values![project, of_day[0].day, groups])?;
            open.sort_by_key(|segment| segment.summary.occurrences);
            for segment in open {
                let held = segment.summary.occurrences as usize;
                if let Some(size) = sizes.get_mut(&segment.cell).filter(|size| held < TINY || held <= **size) {
                    *size += held;
                    joining.push(segment);
                }
            }
        }
        let mut cells = self.take_segments(project, &joining)?;
        for (cell, more) in new {
            cells.entry(cell).or_default().extend(more);
        }
        self.write_segments(project, cells)
    }

    /// Deletes those of the segments that are still there, and returns what they held.
    pub(crate) fn take_segments(&mut self, project: ProjectId, segments: &[Segment]) -> Result<Cells> {
        let mut by_day: BTreeMap<(i64, bool), Vec<&Segment>> = BTreeMap::new();
        segments.iter().for_each(|one| by_day.entry((one.cell.day, one.sealed)).or_default().push(one));
        // `+ 0` keeps SQLite from seeking every id in every group.
        let delete = format!(
            "DELETE FROM segments WHERE project = $1 AND day = $2 AND sealed = $3 AND group_id {} AND id + 0 {}
             RETURNING id, group_id, environment",
            self.among(4),
            self.among(5)
        );
        let mut taken: HashMap<i64, Cell> = HashMap::default();
        for ((day, sealed), some) in by_day {
            let (groups, ids) = (list(some.iter().map(|one| one.cell.group)), list(some.iter().map(|one| one.id)));
            self.each(&delete, &values![project, day, sealed, groups, ids], |(id, group, environment)| {
                taken.insert(id, Cell { day, group, environment });
            })?;
        }
        let mut cells = Cells::new();
        if !taken.is_empty() {
            let sql =
                format!("DELETE FROM segment_bodies WHERE project = $1 AND id {} RETURNING id, body", self.among(2));
            self.backend.query(&sql, &values![project, list(taken.keys().copied())], &mut |mut row| {
                let (cell, body): (_, Vec<u8>) = (&taken[&row.take::<i64>()?], row.take()?);
                let occurrences = cells.entry(cell.clone()).or_default();
                Occurrence::unpack(&body, &mut |one| occurrences.push(one.clone()))
            })?;
        }
        Ok(cells)
    }

    pub(crate) fn write_segments(&mut self, project: ProjectId, cells: Cells) -> Result<()> {
        let last = "SELECT COALESCE(MAX(id), 0) FROM segment_bodies WHERE project = $1";
        let mut id: i64 = self.one(last, &values![project])?;
        let (mut summaries, mut bodies) = (Vec::new(), Vec::new());
        for (cell, mut occurrences) in cells {
            occurrences.sort_by_key(|one| (one.report, one.time));
            for run in occurrences.chunks(2 * SEALED) {
                id += 1;
                let mut sum = Sum::default();
                run.iter().for_each(|one| sum.add(one));
                let Summary { occurrences, count, first, last, visitors } = sum.into_summary();
                let reports = || run.iter().filter_map(|one| one.report);
                summaries.push(values![
                    project,
                    cell.day,
                    cell.group,
                    cell.environment.clone(),
                    id,
                    run.len() >= SEALED,
                    reports().count() as i64,
                    reports().next(),
                    reports().next_back(),
                    occurrences,
                    count,
                    first,
                    last,
                    visitors
                ]);
                bodies.push(values![project, id, Occurrence::pack(run).map_err(Error::internal)?]);
            }
        }
        self.insert(&format!("segments (project, {KEY}, {})", Summary::COLUMNS), "", summaries)?;
        self.insert("segment_bodies (project, id, body)", "", bodies)
    }

    /// Changes occurrences in place. Their times and counts must stay.
    pub(crate) fn edit_segments(
        &mut self,
        project: ProjectId,
        segments: &[Segment],
        edit: impl FnMut(&mut Occurrence),
    ) -> Result<()> {
        self.forget_day_filters(project, segments.iter().map(|segment| segment.cell.day))?;
        let mut cells = self.take_segments(project, segments)?;
        cells.values_mut().flatten().for_each(edit);
        self.write_segments(project, cells)
    }

    pub(crate) fn move_segments(&mut self, project: ProjectId, from: GroupId, to: GroupId) -> Result<()> {
        let sql = "UPDATE segments SET group_id = $3 WHERE project = $1 AND group_id = $2";
        self.execute(sql, &values![project, from, to]).map(drop)
    }
}
