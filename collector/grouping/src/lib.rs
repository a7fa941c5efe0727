//! Decides which reports are one bug. Pure: no I/O and no async.

mod report;

pub use report::{Breadcrumb, Excerpt, Fault, Frame, Report, Thrown};
