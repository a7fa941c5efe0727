//! Every count, for ever: a few bytes for each report, in segments by group, environment and day.
//!
//! A segment's summary answers most questions. Its body is read only under a filter by page, tag, release or user,
//! and at the ends of a period, so any mix of filters is exact without a count for each mix.

mod day_filters;
mod labels;
mod occurrence;
mod segments;
mod summary;
mod totals;
mod varints;

pub(crate) use labels::Admission;
pub use labels::{Facet, OTHER_VALUE};
pub(crate) use occurrence::{Occurrence, Visitor};
pub(crate) use segments::{Cell, Cells, Segment};
pub(crate) use summary::{Sum, Summary};
