//! Alerts wait in a table, written in the same transaction as their cause.

mod channels;
mod outbox;
mod watch;

pub use channels::{Channel, ChannelKind, Event};
pub use outbox::Delivery;
pub use watch::Findings;
