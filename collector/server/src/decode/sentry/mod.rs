//! What Sentry's SDKs send.

mod envelope;
mod event;
mod exception;
mod session;
mod shapes;

use vitalfew_store::Time;

pub use envelope::Envelope;

use super::Decoded;
use crate::http::decode_text;
use crate::problem::Result;

/// The older `store` route: one event, without an envelope.
pub fn store(bytes: &[u8], now: Time) -> Result<Decoded> {
    event::decode(&decode_text(bytes, "")?, None, now).map(Decoded::from)
}
