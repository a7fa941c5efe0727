//! Keeping a database small, and moving it.

mod dump;
mod erasure;
mod retention;

pub(crate) use dump::TABLES;
pub use dump::{DumpLine, TableCounts};
pub use retention::{Pruned, Retention};
