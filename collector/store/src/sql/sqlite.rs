use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use foldhash::HashMap;
use regex::Regex;
use rusqlite::config::DbConfig;
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{CachedStatement, Connection, ErrorCode, OpenFlags, ToSql, params_from_iter};

use super::recent_ids::RecentIds;
use super::{Access, Backend, EachRow, Row, Value, placeholders};
use crate::{Error, Result};

const LOCK_WAIT: Duration = Duration::from_secs(2);
const CACHED_STATEMENTS: usize = 200;

// `auto_vacuum` only takes effect on a new file, and only before WAL is chosen.
const NEW_FILE_SETTINGS: &str = "PRAGMA auto_vacuum = INCREMENTAL";
const WRITER_SETTINGS: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;
    PRAGMA cache_size = -16000; PRAGMA wal_autocheckpoint = 5000; PRAGMA journal_size_limit = 33554432;
    PRAGMA temp_store = MEMORY";
const READER_SETTINGS: &str = "PRAGMA query_only = ON; PRAGMA cache_size = -2000; PRAGMA temp_store = MEMORY";

pub(super) struct Sqlite {
    connection: Connection,
    translations: HashMap<String, String>,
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
        Ok(Self { connection, translations: HashMap::default(), recent_ids: None, ids_uncommitted: false })
    }

    fn prepare(&mut self, sql: &str) -> Result<CachedStatement<'_>> {
        if !self.translations.contains_key(sql) {
            if self.translations.len() >= CACHED_STATEMENTS {
                self.translations.clear();
            }
            self.translations.insert(sql.to_owned(), translate(sql));
        }
        Ok(self.connection.prepare_cached(&self.translations[sql])?)
    }

    fn pragma(&self, name: &str) -> Result<i64> {
        Ok(self.connection.pragma_query_value(None, name, |row| row.get(0))?)
    }
}

fn translate(sql: &str) -> String {
    static LIST: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"= ANY\((\?\d+)\)").expect("a valid pattern"));
    let sql = sql.replace('$', "?").replace("GREATEST(", "MAX(").replace("LEAST(", "MIN(").replace(" ILIKE ", " LIKE ");
    LIST.replace_all(&sql, "IN (SELECT value FROM json_each($1))").into_owned()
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
        Ok(self.prepare(sql)?.execute(params_from_iter(parameters))? as u64)
    }

    fn query(&mut self, sql: &str, parameters: &[Value], each: EachRow) -> Result<()> {
        let mut statement = self.prepare(sql)?;
        let width = statement.column_count();
        let mut rows = statement.query(params_from_iter(parameters))?;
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
        let mut statement =
            self.prepare(&format!("INSERT INTO {into} VALUES {} {conflict}", placeholders(1, width)))?;
        for row in cells.chunks(width) {
            statement.execute(params_from_iter(row))?;
        }
        Ok(())
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        let mut statement = self.connection.prepare("SELECT name FROM pragma_table_info(?1)")?;
        Ok(statement.query_map([table], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    fn lock(&mut self, _project: i64) -> Result<()> {
        Ok(())
    }

    fn leads(&mut self) -> Result<bool> {
        Ok(true)
    }

    fn claim_ids(&mut self, project: i64, ids: &[i64], day: i64) -> Result<Vec<i64>> {
        self.ids_uncommitted = true;
        let recent = match &mut self.recent_ids {
            Some(recent) => recent,
            unloaded => unloaded.insert(RecentIds::load(&self.connection)?),
        };
        recent.claim(&self.connection, project, ids, day)
    }

    fn advance_serial(&mut self, _table: &str) -> Result<()> {
        Ok(())
    }

    fn bytes_used(&mut self) -> Result<i64> {
        Ok((self.pragma("page_count")? - self.pragma("freelist_count")?) * self.pragma("page_size")?)
    }

    fn release_space(&mut self) -> Result<bool> {
        // The pragma frees one page for each row that is read from it.
        self.query("PRAGMA incremental_vacuum(2000)", &[], &mut |_| Ok(()))?;
        let done = self.pragma("freelist_count")? == 0 || self.pragma("auto_vacuum")? == 0;
        if done {
            self.query("PRAGMA wal_checkpoint(TRUNCATE)", &[], &mut |_| Ok(()))?;
        }
        Ok(done)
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
            _ => Self::internal(error),
        }
    }
}
