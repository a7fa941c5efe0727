//! One connection, to either back end. SQL is written once, in PostgreSQL's spelling.

mod migrations;
mod postgres;
mod recent_ids;
mod sqlite;
mod value;

use std::path::PathBuf;

pub use self::postgres::tls_config;
pub use migrations::FORMAT;
pub(crate) use recent_ids::decode as decode_unsorted_ids;
pub use sqlite::back_up;
pub(crate) use value::{FromRow, FromValue, Json, Row, Value, struct_row, values, words};

use crate::{Error, Result};

/// Where the data lives.
#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    Write,
}

/// The project number under which changes that belong to no project are locked.
pub(crate) const INSTALLATION: i64 = 0;

const ROWS_PER_INSERT: usize = 512;

type EachRow<'f> = &'f mut dyn FnMut(Row) -> Result<()>;

/// All that differs between SQLite and PostgreSQL.
pub(crate) trait Backend {
    fn begin(&mut self, access: Access) -> Result<()>;
    fn commit(&mut self) -> Result<()>;
    fn roll_back(&mut self);
    /// Runs statements that may use the schema's words in braces.
    fn script(&mut self, sql: &str) -> Result<()>;
    fn execute(&mut self, sql: &str, parameters: &[Value]) -> Result<u64>;
    fn query(&mut self, sql: &str, parameters: &[Value], each: EachRow) -> Result<()>;
    /// Runs `INSERT INTO {into} VALUES … {conflict}` for `cells`, which are `width` to a row.
    fn insert(&mut self, into: &str, conflict: &str, width: usize, cells: &[Value]) -> Result<()>;
    /// A table's column names, or none if there is no such table.
    fn columns(&mut self, table: &str) -> Result<Vec<String>>;
    /// Keeps other writers away from a project until the transaction ends.
    fn lock(&mut self, project: i64) -> Result<()>;
    /// Whether this process is the one that runs the background jobs.
    fn leads(&mut self) -> Result<bool>;
    /// Records distinct ids, and returns those that are new.
    fn claim_ids(&mut self, project: i64, ids: &[i64], day: i64) -> Result<Vec<i64>>;
    /// Moves a table's `id` counter past rows that were inserted with their own ids.
    fn advance_serial(&mut self, table: &str) -> Result<()>;
    fn bytes_used(&mut self) -> Result<i64>;
    /// Gives some free space back, outside a transaction, and says whether that was the last of it.
    fn release_space(&mut self) -> Result<bool>;
}

/// A transaction. Each of the store's operations is one of its methods.
pub struct Db {
    pub(crate) backend: Box<dyn Backend>,
}

impl Db {
    pub(crate) fn connect(location: &Location, access: Access) -> Result<Self> {
        let backend: Box<dyn Backend> = match location {
            Location::Sqlite(path) => Box::new(sqlite::Sqlite::open(path, access)?),
            Location::Postgres(url) => Box::new(postgres::Postgres::connect(url)?),
        };
        Ok(Self { backend })
    }

    pub(crate) fn transaction<T>(&mut self, access: Access, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.backend.begin(access)?;
        // A panic on one stranger's report must not take the writer from everybody else.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|_| Err(Error::internal("a transaction panicked")))
            .and_then(|value| self.backend.commit().map(|()| value));
        if outcome.is_err() {
            self.backend.roll_back();
        }
        outcome
    }

    /// Whether this process runs the background jobs. Ask in a write: the lead is held by that connection.
    pub fn leads(&mut self) -> Result<bool> {
        self.backend.leads()
    }

    pub fn bytes_used(&mut self) -> Result<i64> {
        self.backend.bytes_used()
    }

    pub(crate) fn execute(&mut self, sql: &str, parameters: &[Value]) -> Result<u64> {
        self.backend.execute(sql, parameters)
    }

    /// Runs a statement that must find its row, a `what`.
    pub(crate) fn change(&mut self, what: &'static str, sql: &str, parameters: &[Value]) -> Result<()> {
        if self.execute(sql, parameters)? == 0 { Err(Error::NotFound(what)) } else { Ok(()) }
    }

    pub(crate) fn each<T: FromRow>(&mut self, sql: &str, parameters: &[Value], mut each: impl FnMut(T)) -> Result<()> {
        self.backend.query(sql, parameters, &mut |mut row| T::from_row(&mut row).map(&mut each))
    }

    pub(crate) fn all<T: FromRow>(&mut self, sql: &str, parameters: &[Value]) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        self.each(sql, parameters, |row| rows.push(row))?;
        Ok(rows)
    }

    pub(crate) fn first<T: FromRow>(&mut self, sql: &str, parameters: &[Value]) -> Result<Option<T>> {
        Ok(self.all(sql, parameters)?.into_iter().next())
    }

    pub(crate) fn one<T: FromRow>(&mut self, sql: &str, parameters: &[Value]) -> Result<T> {
        self.first(sql, parameters)?.ok_or_else(|| Error::corrupt("a row is missing"))
    }

    pub(crate) fn insert<'a, const WIDTH: usize>(
        &mut self,
        into: &str,
        conflict: &str,
        rows: impl IntoIterator<Item = [Value<'a>; WIDTH]>,
    ) -> Result<()> {
        let mut rows = rows.into_iter().peekable();
        while rows.peek().is_some() {
            let cells: Vec<Value> = rows.by_ref().take(ROWS_PER_INSERT).flatten().collect();
            self.backend.insert(into, conflict, WIDTH, &cells)?;
        }
        Ok(())
    }
}

/// `($1, $2), ($3, $4)` for two rows of two.
fn placeholders(rows: usize, width: usize) -> String {
    let row = |row: usize| (1..=width).map(|column| format!("${}", row * width + column)).collect::<Vec<_>>();
    (0..rows).map(|index| format!("({})", row(index).join(", "))).collect::<Vec<_>>().join(", ")
}
