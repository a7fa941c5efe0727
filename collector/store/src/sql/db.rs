//! One connection, to either back end.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::backend::{Access, Backend, ROWS_PER_INSERT};
use super::postgres::Postgres;
use super::sqlite::Sqlite;
use super::value::{FromRow, Value};
use crate::error::{Error, Result};
use crate::id::ProjectId;

/// Where the data lives.
#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

/// A transaction. Each of the store's operations is one of its methods.
pub struct Db {
    pub(crate) backend: Box<dyn Backend>,
    /// The first damage that any connection has met.
    damage: Arc<OnceLock<Error>>,
}

impl Db {
    pub(crate) fn connect(location: &Location, access: Access, damage: Arc<OnceLock<Error>>) -> Result<Self> {
        let backend: Box<dyn Backend> = match location {
            Location::Sqlite(path) => Box::new(Sqlite::open(path, access)?),
            Location::Postgres(url) => Box::new(Postgres::connect(url)?),
        };
        Ok(Self { backend, damage })
    }

    /// A SQLite database, and the number of steps that its statements have taken.
    #[cfg(test)]
    pub(crate) fn counting_steps(path: &std::path::Path) -> Result<(Self, Arc<std::sync::atomic::AtomicU64>)> {
        let (mut sqlite, steps) = (Sqlite::open(path, Access::Write)?, Arc::new(std::sync::atomic::AtomicU64::new(0)));
        let counted = steps.clone();
        sqlite.on_each_step(move || _ = counted.fetch_add(1, std::sync::atomic::Ordering::Relaxed))?;
        Ok((Self { backend: Box::new(sqlite), damage: Arc::default() }, steps))
    }

    pub(crate) fn transaction<T>(&mut self, access: Access, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.backend.begin(access)?;
        // A panic on one stranger's report must not take the writer from everybody else.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|_| Err(Error::internal("a transaction panicked")))
            .and_then(|value| self.backend.commit().map(|()| value));
        if let Err(damage @ Error::Damaged(_)) = &outcome {
            self.damage.get_or_init(|| damage.clone());
        }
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

    /// Keeps other writers away from a project until the transaction ends.
    pub(crate) fn lock(&mut self, project: ProjectId) -> Result<()> {
        self.backend.lock(Some(project))
    }

    /// The same for what belongs to no project.
    pub(crate) fn lock_installation(&mut self) -> Result<()> {
        self.backend.lock(None)
    }

    /// SQL for "is in the `list` that is the parameter with this number".
    pub(crate) fn among(&self, parameter: usize) -> String {
        self.backend.among(parameter)
    }

    pub(crate) fn exists(&mut self, sql: &str, parameters: &[Value]) -> Result<bool> {
        Ok(self.first::<i64>(sql, parameters)?.is_some())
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
