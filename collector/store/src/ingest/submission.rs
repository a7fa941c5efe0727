//! What the server hands to the writer. Everything that can be prepared off the writer's thread is prepared here.

use serde::{Deserialize, Serialize};
use vitalfew_grouping::Report;

use super::facets::Slice;
use crate::NewVariant;
use crate::hash::{key_of, user_key};

const USUAL_PAYLOAD: usize = 3_072;

/// The reports and visits of one request.
#[derive(Default)]
pub struct Submission {
    pub project: i64,
    pub reports: Vec<Accepted>,
    pub visits: Vec<Visit>,
    /// The variants of `reports` that the store may not have yet.
    pub variants: Vec<NewVariant>,
}

impl Submission {
    /// Roughly the memory that it holds.
    pub(crate) fn size(&self) -> usize {
        const OVERHEAD: usize = 512;
        let payloads: usize = self.reports.iter().map(|report| report.payload.len() + OVERHEAD).sum();
        payloads * (1 + usize::from(!self.variants.is_empty())) + self.visits.len() * OVERHEAD
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Receipt {
    pub stored: usize,
    pub duplicates: usize,
    /// Those of the submitted variants that the store now has.
    pub known_variants: Vec<i64>,
}

/// What the server worked out about a report's sender.
pub struct Sender<'a> {
    pub browser: &'a str,
    /// The page's path, with ids masked.
    pub page: String,
    /// Stands for the visitor when the report names no user.
    pub anonymous: Option<u32>,
}

/// A report that is ready to be stored.
pub struct Accepted {
    pub(crate) id: Option<i64>,
    pub(crate) entry: Entry,
    pub(crate) payload: Vec<u8>,
}

/// What the roll-ups need to know about a report.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub variant: i64,
    pub time: i64,
    pub count: u32,
    pub user: Option<i64>,
    pub visitor: Option<u32>,
    pub slice: Slice,
}

impl Accepted {
    pub fn new(report: &Report, variant: i64, sender: Sender) -> Self {
        let user = report.user.get("id").map(|id| user_key(id));
        let slice = Slice {
            environment: report.environment.clone().unwrap_or_default(),
            browser: sender.browser.to_owned(),
            page: sender.page,
            tags: report.tags.clone(),
        };
        let visitor = user.map(|key| key as u32).or(sender.anonymous);
        let mut payload = Vec::with_capacity(report.fault.error.stack.len() + USUAL_PAYLOAD);
        serde_json::to_writer(&mut payload, report).expect("a report has only text keys");
        Self {
            id: report.id.as_deref().map(|id| key_of(["report", id])),
            entry: Entry { variant, time: report.time, count: report.count, user, visitor, slice },
            payload,
        }
    }
}

/// News of a visit. Each visit is counted once as started, and once as errored.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Visit {
    #[serde(skip)]
    pub id: Option<String>,
    pub time: i64,
    pub release: String,
    pub environment: String,
    pub browser: String,
    pub started: u32,
    pub errored: u32,
}

impl Visit {
    /// The ids under which its start and its first error are claimed.
    pub(crate) fn claims(&self) -> [Option<i64>; 2] {
        let claim = |news: u32, name| self.id.as_deref().filter(|_| news > 0).map(|id| key_of([name, id]));
        [claim(self.started, "visit"), claim(self.errored, "errored")]
    }
}
