use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{CachedStatement, Connection, ErrorCode, OpenFlags, ToSql, params_from_iter};

use super::backend::{Access, Backend, Dated, EachRow, placeholders};
use super::recent_ids::RecentIds;
use super::value::{Row, Value};
use crate::error::{Error, Result};
use crate::id::ProjectId;
use crate::time::Time;

const LOCK_WAIT: Duration = Duration::from_secs(2);
const CACHED_STATEMENTS: usize = 200;

// `auto_vacuum` only takes effect on a new file, and only before WAL is chosen.
const NEW_FILE_SETTINGS: &str = "PRAGMA auto_vacuum = INCREMENTAL";
const WRITER_SETTINGS: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;
    PRAGMA cache_size = -2000; PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = 33554432;
    PRAGMA temp_store = MEMORY";
const READER_SETTINGS: &str = "PRAGMA query_only = ON; PRAGMA cache_size = -2000; PRAGMA temp_store = MEMORY";

// Without figures, SQLite takes `project = ?` to match ten rows, and reads all of a project's rows to find a group's.
// Each row gives a size, and how many rows share the index's first column, its first two, and so on.
const STATISTICS: &str = "ANALYZE sqlite_schema; DELETE FROM sqlite_stat1; INSERT INTO sqlite_stat1 VALUES
    ('variants', 'variants', '1000000 100000 1 noskipscan'),
    ('variants', 'variants_by_group', '1000000 100000 100 2 noskipscan'),
    ('variants', 'variants_by_release', '1000000 100000 200 noskipscan'),
    ('segments', 'segments', '1000000 500000 1000 900 2 1 noskipscan'),
    ('segments', 'segments_by_group', '1000000 500000 100 3 noskipscan');
    ANALYZE sqlite_schema";

pub(super) struct Sqlite {
    connection: Connection,
    recent_ids: Option<RecentIds>,
    ids_uncommitted: bool,
}

impl Sqlite {
    pub fn open(path: &Path, access: Access) -> Result<Self> {
        let unwritable = |cause: rusqlite::Error| Error::Unwritable { path: path.into(), cause: cause.to_string() };
        let connection = Connection::open(path).map_err(unwritable)?;
        connection.busy_timeout(LOCK_WAIT)?;
        // Otherwise a statement with a bound limit or pattern is compiled again at each use.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
        if access == Access::Read {
            connection.execute_batch(READER_SETTINGS)?;
        } else {
            if connection.query_row("PRAGMA page_count", [], |row| row.get::<_, i64>(0))? == 0 {
                connection.execute_batch(NEW_FILE_SETTINGS).map_err(unwritable)?;
            }
            connection.execute_batch(WRITER_SETTINGS).map_err(unwritable)?;
        }
        Ok(Self { connection, recent_ids: None, ids_uncommitted: false })
    }

    #[cfg(test)]
    pub fn on_each_step(&mut self, mut count: impl FnMut() + Send + 'static) -> Result<()> {
        let go_on = move || {
            count();
            false
        };
        Ok(self.connection.progress_handler(1, Some(go_on))?)
    }

    fn bind(&self, sql: &str, parameters: &[Value]) -> Result<CachedStatement<'_>> {
        let mut statement = self.connection.prepare_cached(sql)?;
        // To SQLite `$2` is a name, and its place is that of its first use.
        for place in 1..=statement.parameter_count() {
            let number = statement.parameter_name(place).and_then(|name| name[1..].parse::<usize>().ok());
            let value = number.and_then(|number| parameters.get(number - 1));
            statement.raw_bind_parameter(place, value.ok_or_else(|| Error::internal("a parameter is missing"))?)?;
        }
        Ok(statement)
    }

    fn names(&self, sql: &str, parameters: impl rusqlite::Params) -> Result<Vec<String>> {
        Ok(self.connection.prepare(sql)?.query_map(parameters, |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    fn pragma(&self, name: &str) -> Result<i64> {
        Ok(self.connection.pragma_query_value(None, name, |row| row.get(0))?)
    }
}

impl Backend for Sqlite {
    fn begin(&mut self, access: Access) -> Result<()> {
        self.execute(if access == Access::Write { "BEGIN IMMEDIATE" } else { "BEGIN" }, &[]).map(drop)
    }

    fn commit(&mut self) -> Result<()> {
        self.execute("COMMIT", &[])?;
        self.ids_uncommitted = false;
        Ok(())
    }

    fn roll_back(&mut self) {
        if std::mem::take(&mut self.ids_uncommitted) {
            self.recent_ids = None;
        }
        // After a full disk SQLite has already rolled back, and says so.
        let _ = self.connection.execute_batch("ROLLBACK");
    }

    fn script(&mut self, sql: &str) -> Result<()> {
        let serial = "INTEGER PRIMARY KEY AUTOINCREMENT";
        let sql = sql.replace("{serial key}", serial).replace("{serial}", serial);
        Ok(self.connection.execute_batch(&sql.replace("{bytes}", "BLOB").replace("{clustered}", "WITHOUT ROWID"))?)
    }

    fn execute(&mut self, sql: &str, parameters: &[Value]) -> Result<u64> {
        Ok(self.bind(sql, parameters)?.raw_execute()? as u64)
    }

    fn query(&mut self, sql: &str, parameters: &[Value], each: EachRow) -> Result<()> {
        let mut statement = self.bind(sql, parameters)?;
        let width = statement.column_count();
        let mut rows = statement.raw_query();
        let mut cells = Vec::with_capacity(width);
        while let Some(row) = rows.next()? {
            for column in 0..width {
                cells.push(match row.get_ref(column)? {
                    ValueRef::Null => Value::Null,
                    ValueRef::Integer(number) => Value::Int(number),
                    ValueRef::Text(text) => String::from_utf8_lossy(text).into_owned().into(),
                    ValueRef::Blob(bytes) => bytes.to_vec().into(),
                    ValueRef::Real(_) => return Err(Error::corrupt("a column holds a fraction")),
                });
            }
            each(Row(cells.drain(..)))?;
        }
        Ok(())
    }

    fn insert(&mut self, into: &str, conflict: &str, width: usize, cells: &[Value]) -> Result<()> {
        let mut statement = self
            .connection
            .prepare_cached(&format!("INSERT INTO {into} VALUES {} {conflict}", placeholders(1, width)))?;
        for row in cells.chunks(width) {
            statement.execute(params_from_iter(row))?;
        }
        Ok(())
    }

    fn among(&self, parameter: usize) -> String {
        format!("IN (SELECT value FROM json_each(${parameter}))")
    }

    fn tables(&mut self) -> Result<Vec<String>> {
        self.names("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name", [])
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        self.names("SELECT name FROM pragma_table_info(?1)", [table])
    }

    fn row_key(&mut self, table: &str) -> Result<String> {
        Ok(self.names("SELECT name FROM pragma_table_info(?1) WHERE pk > 0 ORDER BY pk", [table])?.join(", "))
    }

    fn lock(&mut self, _project: Option<ProjectId>) -> Result<()> {
        Ok(())
    }

    fn leads(&mut self) -> Result<bool> {
        Ok(true)
    }

    fn claim_ids(&mut self, project: ProjectId, ids: &[i64], now: Time) -> Result<Vec<i64>> {
        self.ids_uncommitted = true;
        let recent = match &mut self.recent_ids {
            Some(recent) => recent,
            unloaded => unloaded.insert(RecentIds::load(&self.connection)?),
        };
        recent.claim(&self.connection, project.0, ids, now.day())
    }

    fn partition(&mut self, _today: i64) -> Result<()> {
        Ok(())
    }

    fn guide_planner(&mut self) -> Result<()> {
        Ok(self.connection.execute_batch(STATISTICS)?)
    }

    fn admit_day(&mut self, _table: Dated, _day: i64) -> Result<()> {
        Ok(())
    }

    fn drop_days(&mut self, _table: Dated, _before: i64) -> Result<()> {
        Ok(())
    }

    fn advance_serial(&mut self, table: &str, past: i64) -> Result<()> {
        self.execute("UPDATE sqlite_sequence SET seq = $2 WHERE name = $1", &[table.into(), past.into()]).map(drop)
    }

    fn bytes_used(&mut self) -> Result<i64> {
        Ok((self.pragma("page_count")? - self.pragma("freelist_count")?) * self.pragma("page_size")?)
    }

    fn release_space(&mut self) -> Result<bool> {
        // The pragma frees one page for each row that is read from it.
        self.query("PRAGMA incremental_vacuum(2000)", &[], &mut |_| Ok(()))?;
        let done = self.pragma("freelist_count")? == 0 || self.pragma("auto_vacuum")? == 0;
        if done {
            // A long read may be in the way, and the next call then does it.
            let _ = self.checkpoint();
        }
        Ok(done)
    }

    fn checkpoint(&mut self) -> Result<()> {
        let is_blocked =
            self.connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get::<_, bool>(0))?;
        if is_blocked { Err(Error::Unavailable("a reader is still using the write-ahead log".into())) } else { Ok(()) }
    }

    fn tidies_on_writer(&self) -> bool {
        true
    }
}

/// Writes a consistent copy of a database that may be in use.
pub fn back_up(database: &Path, copy: &Path) -> Result<()> {
    let connection = Connection::open_with_flags(database, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    connection.busy_timeout(LOCK_WAIT)?;
    let unwritable = |cause: String| Error::Unwritable { path: copy.into(), cause };
    connection.execute("VACUUM INTO ?1", [copy.to_string_lossy()]).map_err(|cause| unwritable(cause.to_string()))?;
    std::fs::File::open(copy).and_then(|file| file.sync_all()).map_err(|cause| unwritable(cause.to_string()))
}

impl ToSql for Value<'_> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        match self {
            Value::Null => parameter.assign_null(),
            Value::Int(number) => parameter.assign_int(*number),
            Value::Text(text) => parameter.assign_transient_text(text),
            Value::Bytes(bytes) => parameter.assign_transient_blob(bytes),
            Value::Ints(numbers) => parameter.assign_transient_text(format!("{numbers:?}")),
        }
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::{CannotOpen, DatabaseBusy, DatabaseLocked, DiskFull, OutOfMemory, ReadOnly, SystemIoFailure};
        match error.sqlite_error_code() {
            Some(DatabaseBusy | DatabaseLocked | DiskFull | SystemIoFailure | CannotOpen | ReadOnly | OutOfMemory) => {
                Self::Unavailable(error.to_string())
            }
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(error.to_string()),
            _ => Self::internal(error),
        }
    }
}
