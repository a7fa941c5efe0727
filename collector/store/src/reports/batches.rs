//! A batch is the reports of one commit, or of several small ones. Its index says which they are.

use std::collections::{BTreeMap, BTreeSet};

use memchr::memmem;
use serde::{Deserialize, Serialize};
use vitalfew_grouping::Report;

use super::packing::{Packer, unpack};
use crate::error::{Error, Result};
use crate::hash::report_key;
use crate::id::{ProjectId, ReportNumber};
use crate::sql::{Db, FromRow, Row, list, values};

/// A report's number is its first batch's id times this, plus its line there.
pub(crate) const REPORTS_PER_BATCH: i64 = 256;
/// A batch with fewer reports compresses poorly, and waits to be packed with its neighbours.
pub(super) const LOOSE: usize = 64;

/// One line of a batch. In format 1 a removed report left an empty line, which is none here.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    /// Its report's number, less the first that the batch could hold.
    place: Option<u64>,
    /// Part of the key of the report's id.
    #[serde(with = "postcard::fixint::le")]
    id: u32,
}

impl Line {
    pub fn new(place: Option<usize>, id: Option<i64>) -> Self {
        Self { place: place.map(|place| place as u64), id: id.unwrap_or_default() as u32 }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Index {
    pub id: i64,
    pub last_id: i64,
    pub day: i64,
    pub lines: Vec<Line>,
}

pub(super) const INDEX: &str = "SELECT id, last_id, day, lines FROM batch_index WHERE project = $1";

impl FromRow for Index {
    fn from_row(row: &mut Row) -> Result<Self> {
        let (id, last_id, day, lines): (_, _, _, Vec<u8>) = FromRow::from_row(row)?;
        Ok(Self { id, last_id, day, lines: postcard::from_bytes(&lines).map_err(Error::corrupt)? })
    }
}

impl Index {
    fn number(&self, line: &Line) -> Option<ReportNumber> {
        line.place.map(|place| ReportNumber(self.id * REPORTS_PER_BATCH + place as i64))
    }

    fn numbers(&self) -> impl Iterator<Item = Option<ReportNumber>> {
        self.lines.iter().map(|line| self.number(line))
    }

    /// Takes over the lines of a later batch.
    pub fn absorb(&mut self, later: &Self) {
        let offset = ((later.id - self.id) * REPORTS_PER_BATCH) as u64;
        self.lines
            .extend(later.lines.iter().map(|line| Line { place: line.place.map(|place| place + offset), ..*line }));
        self.last_id = self.last_id.max(later.last_id);
    }
}

impl Db {
    /// Stores a commit's reports, and returns the batch's id.
    pub(crate) fn add_batch(&mut self, project: ProjectId, day: i64, payload: &[u8]) -> Result<i64> {
        let sql = "INSERT INTO batches (project, day, payload) VALUES ($1, $2, $3) RETURNING id";
        self.one(sql, &values![project, day, payload])
    }

    /// Indexes new batches, each given by its id, day, size and lines.
    pub(crate) fn index_batches(
        &mut self,
        project: ProjectId,
        batches: Vec<(i64, i64, usize, Vec<Line>)>,
    ) -> Result<()> {
        let indexes = batches
            .into_iter()
            .map(|(id, day, size, lines)| (lines.len() < LOOSE, size, Index { id, last_id: id, day, lines }));
        self.save_indexes(project, indexes)
    }

    fn save_indexes(
        &mut self,
        project: ProjectId,
        indexes: impl IntoIterator<Item = (bool, usize, Index)>,
    ) -> Result<()> {
        let row = |(loose, size, index): (bool, usize, Index)| {
            let lines = postcard::to_stdvec(&index.lines).map_err(Error::internal)?;
            Ok(values![project, index.id, index.last_id, index.day, loose, size as i64, lines])
        };
        self.insert(
            "batch_index (project, id, last_id, day, loose, size, lines)",
            "ON CONFLICT (project, id) DO UPDATE
             SET last_id = excluded.last_id, loose = excluded.loose, size = excluded.size, lines = excluded.lines",
            indexes.into_iter().map(row).collect::<Result<Vec<_>>>()?,
        )
    }

    pub(super) fn replace_batch(
        &mut self,
        project: ProjectId,
        index: Index,
        loose: bool,
        payload: &[u8],
    ) -> Result<()> {
        let sql = "UPDATE batches SET payload = $3 WHERE project = $1 AND id = $2";
        self.execute(sql, &values![project, index.id, payload])?;
        self.save_indexes(project, [(loose, payload.len(), index)])
    }

    pub(crate) fn delete_batches(&mut self, project: ProjectId, ids: &[i64]) -> Result<()> {
        ["batches", "batch_index"].into_iter().try_for_each(|table| {
            let sql = format!("DELETE FROM {table} WHERE project = $1 AND id {}", self.among(2));
            self.execute(&sql, &values![project, list(ids.iter().copied())]).map(drop)
        })
    }

    /// A batch's lines, or none if its partition has just been dropped.
    pub(super) fn batch_texts(&mut self, project: ProjectId, id: i64) -> Result<Vec<Vec<u8>>> {
        let sql = "SELECT payload FROM batches WHERE project = $1 AND id = $2";
        self.first::<Vec<u8>>(sql, &values![project, id])?.map_or(Ok(Vec::new()), |payload| unpack(&payload))
    }

    /// The batches that hold any of these reports.
    fn batches_with(&mut self, project: ProjectId, numbers: &BTreeSet<ReportNumber>) -> Result<Vec<Index>> {
        // With several collectors a batch may commit late, inside the range of one that is packed already.
        const OVERLAPS: i64 = 32;
        let sql = format!(
            "{INDEX} AND last_id >= $2 AND id IN
             (SELECT id FROM batch_index WHERE project = $1 AND id <= $2 ORDER BY id DESC LIMIT {OVERLAPS})"
        );
        let (mut found, mut left, mut asked) = (BTreeMap::new(), numbers.clone(), None);
        while let Some(number) = left.pop_first() {
            let batch = number.0 / REPORTS_PER_BATCH;
            if asked.replace(batch) != Some(batch) {
                for index in self.all::<Index>(&sql, &values![project, batch])? {
                    for held in index.numbers().flatten() {
                        left.remove(&held);
                    }
                    found.insert(index.id, index);
                }
            }
        }
        Ok(found.into_values().filter(|index| index.numbers().flatten().any(|held| numbers.contains(&held))).collect())
    }

    /// Those of the numbers whose reports are still stored.
    pub(crate) fn stored_among(
        &mut self,
        project: ProjectId,
        mut numbers: Vec<ReportNumber>,
    ) -> Result<Vec<ReportNumber>> {
        let oldest: Option<i64> = self.one("SELECT MIN(id) FROM batch_index WHERE project = $1", &values![project])?;
        numbers.retain(|number| oldest.is_some_and(|oldest| number.0 >= oldest * REPORTS_PER_BATCH));
        let numbers = BTreeSet::from_iter(numbers);
        let batches = self.batches_with(project, &numbers)?;
        Ok(batches.iter().flat_map(Index::numbers).flatten().filter(|number| numbers.contains(number)).collect())
    }

    /// Those of the reports that are still stored.
    pub(crate) fn load_reports(
        &mut self,
        project: ProjectId,
        numbers: impl IntoIterator<Item = ReportNumber>,
    ) -> Result<BTreeMap<ReportNumber, Report>> {
        let (numbers, mut reports) = (BTreeSet::from_iter(numbers), BTreeMap::new());
        for index in self.batches_with(project, &numbers)? {
            for (number, text) in index.numbers().zip(self.batch_texts(project, index.id)?) {
                if let Some(number) = number.filter(|number| numbers.contains(number)) {
                    reports.insert(number, serde_json::from_slice(&text).map_err(Error::corrupt)?);
                }
            }
        }
        Ok(reports)
    }

    /// Deletes reports, and says how many were there. Every count stays as it is.
    pub(crate) fn remove_reports(&mut self, project: ProjectId, numbers: &[ReportNumber]) -> Result<usize> {
        let (numbers, mut packer, mut removed) = (BTreeSet::from_iter(numbers.iter().copied()), Packer::quick(), 0);
        for mut index in self.batches_with(project, &numbers)? {
            removed += index.numbers().flatten().filter(|number| numbers.contains(number)).count();
            let lines = index.lines.iter().copied().zip(self.batch_texts(project, index.id)?);
            let staying = lines.filter(|(line, _)| index.number(line).is_some_and(|number| !numbers.contains(&number)));
            let (lines, texts): (Vec<Line>, Vec<Vec<u8>>) = staying.unzip();
            if lines.is_empty() {
                self.delete_batches(project, &[index.id])?;
            } else {
                index.lines = lines;
                self.replace_batch(project, index, false, &packer.pack(texts.iter().map(Vec::as_slice))?)?;
            }
        }
        Ok(removed)
    }

    /// The latest stored report that was sent with this id. An old or unknown id costs a few bytes of every report.
    pub(crate) fn report_with_id(&mut self, project: ProjectId, id: &str) -> Result<Option<ReportNumber>> {
        const AT_ONCE: i64 = 512;
        let sql = "SELECT id, lines FROM batch_index WHERE project = $1 AND id < $2 ORDER BY id DESC LIMIT $3";
        let (wanted, mut before) = (report_key(id) as u32, i64::MAX);
        loop {
            let rows: Vec<(i64, Vec<u8>)> = self.all(sql, &values![project, before, AT_ONCE])?;
            let Some((oldest, _)) = rows.last() else { return Ok(None) };
            before = *oldest;
            // Searching the bytes is far quicker than decoding them, and leaves few batches to decode.
            for (batch, _) in rows.iter().filter(|(_, lines)| memmem::find(lines, &wanted.to_le_bytes()).is_some()) {
                let index: Index = self.one(&format!("{INDEX} AND id = $2"), &values![project, *batch])?;
                let lines = index.lines.iter().filter(|line| line.id == wanted);
                let reports = self.load_reports(project, lines.filter_map(|line| index.number(line)))?;
                if let Some((number, _)) = reports.into_iter().rfind(|(_, report)| report.id.as_deref() == Some(id)) {
                    return Ok(Some(number));
                }
            }
        }
    }

    /// Some batches from before a day, and how many reports they hold.
    pub(crate) fn batches_before(&mut self, project: ProjectId, day: i64, limit: i64) -> Result<(Vec<i64>, usize)> {
        let old: Vec<Index> = self.all(&format!("{INDEX} AND day < $2 LIMIT $3"), &values![project, day, limit])?;
        Ok((
            old.iter().map(|index| index.id).collect(),
            old.iter().map(|index| index.numbers().flatten().count()).sum(),
        ))
    }
}
