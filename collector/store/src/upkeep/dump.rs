//! A whole installation as lines of JSON: for export, import, and the move from one back end to the other.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};
use serde_json::Value as JsonValue;

use crate::ingest::{Packer, unpack};
use crate::sql::{Db, FORMAT, INSTALLATION, Value, decode_unsorted_ids, values};
use crate::{Error, Result, Time};

/// Every table that holds data. `unsorted_ids` is SQLite's own, and travels as `report_ids`.
pub(crate) const TABLES: [&str; 32] = [
    "projects",
    "project_keys",
    "accounts",
    "members",
    "passes",
    "tokens",
    "salts",
    "groups",
    "activity",
    "variants",
    "variant_details",
    "variant_links",
    "variant_needs",
    "stale_variants",
    "novelty",
    "batches",
    "pending",
    "report_ids",
    "eras",
    "reports",
    "facets",
    "slices",
    "slice_facets",
    "counts",
    "visitors",
    "visits",
    "outcomes",
    "channels",
    "alerts",
    "artifacts",
    "contents",
    "chunks",
];
const SERIAL_TABLES: [&str; 8] =
    ["projects", "accounts", "tokens", "activity", "batches", "pending", "channels", "alerts"];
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
    /// About how many lines an export will have.
    pub fn row_counts(&mut self) -> Result<TableCounts> {
        let count = |table: &&str| Ok((table.to_string(), self.one(&format!("SELECT COUNT(*) FROM {table}"), &[])?));
        TABLES.iter().map(count).collect()
    }

    /// Each project's number of groups and of errors.
    pub fn totals(&mut self) -> Result<Vec<(i64, i64, i64)>> {
        self.all(
            "SELECT project, COUNT(*), CAST(SUM(count) AS BIGINT) FROM groups WHERE merged_into IS NULL GROUP BY project ORDER BY project",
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
        for table in TABLES {
            let columns = self.backend.columns(table)?;
            let sql = format!("SELECT {} FROM {table}", columns.join(", "));
            self.backend.query(&sql, &[], &mut |mut row| emit_row(table, &columns, &mut row.0))?;
        }
        let (columns, today) = (self.backend.columns("report_ids")?, Time::now().day());
        for unsorted in self.all::<Vec<u8>>("SELECT ids FROM unsorted_ids", &[])? {
            for (project, hash) in decode_unsorted_ids(&unsorted)? {
                // Part of a run may have been sorted away already.
                let sorted = "SELECT 1 FROM report_ids WHERE project = $1 AND hash = $2";
                if self.first::<i64>(sorted, &values![project, hash])?.is_none() {
                    emit_row("report_ids", &columns, &mut values![project, hash, today].into_iter())?;
                }
            }
        }
        emit(DumpLine::End { rows })
    }

    /// Loads an export into an empty database, and checks that every row arrived.
    pub fn import(&mut self, lines: impl IntoIterator<Item = Result<DumpLine>>) -> Result<TableCounts> {
        self.backend.lock(INSTALLATION)?;
        if self.row_counts()?.values().any(|rows| *rows > 0) {
            return Err(Error::Conflict("the target database is not empty; use a new one".into()));
        }
        let mut lines = lines.into_iter();
        match lines.next().transpose()? {
            Some(DumpLine::Start { vitalfew_format: FORMAT }) => {}
            Some(DumpLine::Start { vitalfew_format }) if vitalfew_format > FORMAT => {
                return Err(Error::TooNew { found: vitalfew_format, known: FORMAT });
            }
            _ => return Err(Error::Conflict("this is not an export: its first line has no `vitalfew_format`".into())),
        }
        let mut buffer = Buffer::default();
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
        SERIAL_TABLES.into_iter().try_for_each(|table| self.backend.advance_serial(table))?;
        Ok(expected)
    }
}

/// Rows of one table on their way in.
#[derive(Default)]
struct Buffer {
    table: String,
    columns: Vec<String>,
    cells: Vec<Value<'static>>,
    bytes: usize,
    packer: Packer,
}

impl Buffer {
    fn add(&mut self, db: &mut Db, table: String, mut row: BTreeMap<String, JsonValue>) -> Result<()> {
        if table != self.table {
            self.flush(db)?;
            if !TABLES.contains(&table.as_str()) {
                return Err(Error::Conflict(format!("the export has an unknown table, {table:?}")));
            }
            (self.columns, self.table) = (db.backend.columns(&table)?, table);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_is_exported() {
        let schema = include_str!("../../migrations/001-initial.sql");
        let created = schema.split("CREATE TABLE ").skip(1).filter_map(|rest| rest.split(' ').next());
        assert_eq!(created.filter(|table| !TABLES.contains(table)).collect::<Vec<_>>(), ["unsorted_ids"]);
    }
}
