//! A whole installation as lines of JSON: for export, import, and the move from one back end to the other.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};
use serde_json::Value as JsonValue;

use crate::error::{Error, Result};
use crate::migrations::FORMAT;
use crate::reports::{Packer, unpack};
use crate::sql::{Dated, Db, Value, decode_unsorted_ids, values};
use crate::time::Time;

/// `unsorted_ids` is SQLite's own, and travels as `report_ids`.
const NOT_EXPORTED: [&str; 2] = ["migrations", "unsorted_ids"];
const FIRST_PARTITIONED_FORMAT: i64 = 2;
const BUFFERED_BYTES: usize = 1 << 20;

/// Rows by table.
pub type TableCounts = BTreeMap<String, i64>;

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum DumpLine {
    Row {
        table: String,
        row: BTreeMap<String, JsonValue>,
    },
    Start {
        vitalfew_format: i64,
    },
    /// Shows that nothing was cut off.
    End {
        rows: TableCounts,
    },
}

impl Db {
    fn data_tables(&mut self) -> Result<Vec<String>> {
        Ok(self.backend.tables()?.into_iter().filter(|table| !NOT_EXPORTED.contains(&table.as_str())).collect())
    }

    /// About how many lines an export will have.
    pub fn row_counts(&mut self) -> Result<TableCounts> {
        let tables = self.data_tables()?.into_iter();
        tables.map(|table| self.one(&format!("SELECT COUNT(*) FROM {table}"), &[]).map(|rows| (table, rows))).collect()
    }

    /// Each project's number of groups and of errors.
    pub fn totals(&mut self) -> Result<Vec<(i64, i64, i64)>> {
        self.all(
            "SELECT project, COUNT(*), CAST(SUM(count) AS BIGINT) FROM groups
             WHERE merged_into IS NULL AND count > 0 GROUP BY project ORDER BY project",
            &[],
        )
    }

    pub fn export(&mut self, mut emit: impl FnMut(DumpLine) -> Result<()>) -> Result<()> {
        emit(DumpLine::Start { vitalfew_format: FORMAT })?;
        let mut rows = TableCounts::new();
        let mut emit_row = |table: &str, columns: &[String], cells: &mut dyn Iterator<Item = Value>| {
            let cells = columns.iter().zip(cells).map(|(column, cell)| Ok((column.clone(), to_json(column, cell)?)));
            *rows.entry(table.to_owned()).or_default() += 1;
            emit(DumpLine::Row { table: table.to_owned(), row: cells.collect::<Result<_>>()? })
        };
        for table in &self.data_tables()? {
            let columns = self.backend.columns(table)?;
            let sql = format!("SELECT {} FROM {table}", columns.join(", "));
            self.backend.query(&sql, &[], &mut |mut row| emit_row(table, &columns, &mut row.0))?;
        }
        let (columns, today) = (self.backend.columns("report_ids")?, Time::now().day());
        for unsorted in self.all::<Vec<u8>>("SELECT ids FROM unsorted_ids", &[])? {
            let (project, hashes) = decode_unsorted_ids(&unsorted)?;
            for hash in hashes {
                // Part of a run may have been sorted away already.
                let sorted = "SELECT 1 FROM report_ids WHERE project = $1 AND hash = $2";
                if !self.exists(sorted, &values![project, hash])? {
                    emit_row("report_ids", &columns, &mut values![project, hash, today].into_iter())?;
                }
            }
        }
        emit(DumpLine::End { rows })
    }

    /// Loads an export into an empty database, and checks that every row arrived.
    pub fn import(&mut self, lines: impl IntoIterator<Item = Result<DumpLine>>) -> Result<TableCounts> {
        self.lock_installation()?;
        if self.row_counts()?.values().any(|rows| *rows > 0) {
            return Err(Error::Conflict("the target database is not empty; use a new one".into()));
        }
        let mut lines = lines.into_iter();
        let format = match lines.next().transpose()? {
            Some(DumpLine::Start { vitalfew_format: FORMAT }) => FORMAT,
            Some(DumpLine::Start { vitalfew_format: older @ 1..FORMAT }) => {
                // Its rows go into its own schema, which is then migrated like any database of its age.
                self.backend
                    .tables()?
                    .iter()
                    .try_for_each(|table| self.backend.script(&format!("DROP TABLE {table}")))?;
                self.migrate_to(older).map(|()| older)?
            }
            Some(DumpLine::Start { vitalfew_format }) if vitalfew_format > FORMAT => {
                return Err(Error::TooNew { found: vitalfew_format, known: FORMAT });
            }
            _ => return Err(Error::Conflict("this is not an export: its first line has no `vitalfew_format`".into())),
        };
        let (table, columns, cells) = Default::default();
        let days = (format >= FIRST_PARTITIONED_FORMAT).then(BTreeSet::new);
        let mut buffer = Buffer { table, columns, cells, bytes: 0, packer: Packer::quick(), days };
        for line in lines {
            match line? {
                DumpLine::Row { table, row } => buffer.add(self, table, row)?,
                DumpLine::Start { .. } => return Err(Error::Conflict("this file holds more than one export".into())),
                DumpLine::End { rows } => {
                    buffer.flush(self)?;
                    return self.finish_import(rows);
                }
            }
        }
        Err(Error::Conflict("the export is cut short: its last line is missing".into()))
    }

    fn finish_import(&mut self, expected: TableCounts) -> Result<TableCounts> {
        for (table, found) in self.row_counts()? {
            let wanted = expected.get(&table).copied().unwrap_or(0);
            if found != wanted {
                return Err(Error::Conflict(format!("{table} should have {wanted} rows, but {found} arrived")));
            }
        }
        for table in self.data_tables()? {
            if self.backend.columns(&table)?.iter().any(|column| column == "id") {
                self.advance_past(&table, &format!("SELECT MAX(id) FROM {table}"))?;
            }
        }
        self.migrate_to(FORMAT)?;
        // A batch that was packed into another has left no row, but its reports keep their numbers.
        self.advance_past(
            "batches",
            "SELECT MAX(id) FROM (SELECT id FROM batches UNION ALL SELECT last_id FROM batch_index) ids",
        )?;
        while self.upgrade_representatives()? {}
        Ok(expected)
    }

    fn advance_past(&mut self, table: &str, last_id: &str) -> Result<()> {
        let last: Option<i64> = self.one(last_id, &[])?;
        last.filter(|last| *last > 0).map_or(Ok(()), |last| self.backend.advance_serial(table, last))
    }
}

/// Rows of one table on their way in.
struct Buffer {
    table: String,
    columns: Vec<String>,
    cells: Vec<Value<'static>>,
    bytes: usize,
    packer: Packer,
    /// The days of this table that have been made room for, where the format has partitions.
    days: Option<BTreeSet<i64>>,
}

impl Buffer {
    fn add(&mut self, db: &mut Db, table: String, mut row: BTreeMap<String, JsonValue>) -> Result<()> {
        if table != self.table {
            self.flush(db)?;
            self.days.iter_mut().for_each(BTreeSet::clear);
            if !db.data_tables()?.contains(&table) {
                return Err(Error::Conflict(format!("the export has an unknown table, {table:?}")));
            }
            (self.columns, self.table) = (db.backend.columns(&table)?, table);
        }
        if let Some(dated) = Dated::ALL.into_iter().find(|dated| dated.table() == self.table)
            && let (Some(days), Some(day)) = (&mut self.days, row.get("day").and_then(JsonValue::as_i64))
            && days.insert(day)
        {
            db.backend.admit_day(dated, day)?;
        }
        for column in &self.columns {
            let cell = row.remove(column).and_then(|cell| from_json(cell, &mut self.packer));
            let cell = cell.ok_or_else(|| Error::Conflict(format!("a row of {} has no valid {column}", self.table)))?;
            self.bytes += if let Value::Bytes(bytes) = &cell { bytes.len() } else { size_of::<Value>() };
            self.cells.push(cell);
        }
        if self.bytes >= BUFFERED_BYTES { self.flush(db) } else { Ok(()) }
    }

    fn flush(&mut self, db: &mut Db) -> Result<()> {
        if !self.cells.is_empty() {
            let into = format!("{} ({})", self.table, self.columns.join(", "));
            db.backend.insert(&into, "", self.columns.len(), &std::mem::take(&mut self.cells))?;
        }
        self.bytes = 0;
        Ok(())
    }
}

/// Reports are written out readable. Other bytes are `{"base64": …}`.
fn to_json(column: &str, cell: Value) -> Result<JsonValue> {
    Ok(match cell {
        Value::Int(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Bytes(bytes) if column == "payload" => {
            let parse =
                |line: Vec<u8>| if line.is_empty() { Ok(JsonValue::Null) } else { serde_json::from_slice(&line) };
            unpack(&bytes)?.into_iter().map(parse).collect::<Result<_, _>>().map_err(Error::corrupt)?
        }
        Value::Bytes(bytes) => serde_json::json!({ "base64": BASE64.encode(bytes) }),
        Value::Null | Value::Ints(_) => JsonValue::Null,
    })
}

fn from_json(cell: JsonValue, packer: &mut Packer) -> Option<Value<'static>> {
    Some(match cell {
        JsonValue::Null => Value::Null,
        JsonValue::Number(number) => number.as_i64()?.into(),
        JsonValue::String(text) => text.into(),
        JsonValue::Array(reports) => {
            let line = |report: &JsonValue| if report.is_null() { String::new() } else { report.to_string() };
            let lines: Vec<String> = reports.iter().map(line).collect();
            packer.pack(lines.iter().map(String::as_bytes)).ok()?.into()
        }
        JsonValue::Object(bytes) => BASE64.decode(bytes.get("base64")?.as_str()?).ok()?.into(),
        JsonValue::Bool(_) => return None,
    })
}
