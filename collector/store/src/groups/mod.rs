//! Groups, and which variants each of them owns.

mod activity;
mod by_hand;
mod group;
mod moves;
mod placement;
mod stale;
mod triage;
mod variants;

pub use activity::{Activity, ActivityKind};
pub(crate) use group::GROUP_COLUMNS;
pub use group::{Group, Status, Variant};
pub use stale::{Need, StaleVariant};
pub use triage::{Decision, FixedIn};
pub(crate) use variants::OVERFLOW_VARIANT;
pub use variants::{NewVariant, NoveltyLimits, variant_id};
