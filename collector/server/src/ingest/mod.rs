//! A report's way in: decode, validate, scrub and filter, identify, commit, acknowledge.

mod bounds;
mod filter;
mod pipeline;
mod rate;
mod routes;
mod scrub;
mod sender;
mod variants;

use regex::Regex;
use vitalfew_grouping::{Fault, Report};

pub use filter::{CRAWLER, NOISE_REASONS, filter_error};
pub use rate::{KeyedRate, Rate};
pub use routes::{IngestApi, routes};

use crate::http::ClientAddress;

/// Requests that name no project are counted under this number.
pub const NO_PROJECT: i64 = 0;

/// What the ingest path remembers between requests.
pub struct Intake {
    by_address: KeyedRate<ClientAddress>,
    variants: variants::Variants,
    pub senders: sender::Senders,
}

impl Intake {
    pub fn new(rate_limit: u32) -> Self {
        Self {
            by_address: KeyedRate::new(Rate::per_second(rate_limit)),
            variants: variants::Variants::default(),
            senders: sender::Senders::default(),
        }
    }
}

/// Makes a decoded report fit to store.
pub fn clean(report: &mut Report, own_patterns: &[Regex]) {
    clean_fault(&mut report.fault, own_patterns);
    clean_context(report, own_patterns);
}

fn clean_fault(fault: &mut Fault, own_patterns: &[Regex]) {
    bounds::bound_fault(fault, |text, limit| clean_text(text, limit, own_patterns));
}

fn clean_context(report: &mut Report, own_patterns: &[Regex]) {
    bounds::bound_context(report, |text, limit| clean_text(text, limit, own_patterns));
    scrub::hide_named_secrets(report);
}

/// Secrets go first, since a cut could leave half of one unrecognised.
fn clean_text(text: &mut String, limit: usize, own_patterns: &[Regex]) {
    scrub::scrub(text, own_patterns);
    crate::text::cut(text, limit);
}
