//! What the dashboard and the API read. Only a filter by user looks at single reports; the rest reads roll-ups.

mod breakdown;
mod choices;
mod filter;
mod period;
mod ranking;
mod release_order;
mod releases;
mod reports;
mod series;

pub use breakdown::{Breakdown, Share};
pub use choices::Choices;
pub use filter::Filter;
pub use period::Period;
pub(crate) use period::{HOURLY_DETAIL, Span};
pub use ranking::{RankedGroup, Ranking, Sort};
pub use releases::{Release, ReleaseChanges};
pub use reports::{Step, StoredReport};
pub use series::Series;
