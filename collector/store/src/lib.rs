//! Everything that vitalfew keeps, on SQLite or PostgreSQL.
//!
//! [`Store`] runs a closure in a transaction, and the operations are methods of the [`Db`] that it is given.

mod access;
mod alerts;
mod artifacts;
mod chunks;
mod environments;
mod error;
mod groups;
mod hash;
#[cfg(test)]
mod history_cost;
mod id;
mod ingest;
mod ledger;
mod migrations;
mod notices;
mod projects;
mod query;
mod releases;
mod reports;
mod settings;
mod sketch;
mod sql;
mod store;
mod time;
mod upkeep;
mod writer;

pub use access::{Account, Invitation, Member, PassKind, Profile, Right, Role, Token};
pub use alerts::{Channel, ChannelKind, Event};
pub use artifacts::{Artifact, Content, file_name};
pub use environments::{Environments, TestEnvironments};
pub use error::{Error, Result};
pub use groups::{
    Activity, ActivityKind, Decision, FixedIn, Group, Identified, Need, NewVariant, NoveltyLimits, StaleVariant,
    Status, Triage, Variant, variant_id,
};
pub use id::{AccountId, ChannelId, GroupId, ProjectId, ReportNumber, TokenId, VariantId};
pub use ingest::{Accepted, Outcome, OutcomeCount, Receipt, Refused, Sender, Submission, Visit};
pub use ledger::{Facet, OTHER_VALUE};
pub use migrations::FORMAT;
pub use notices::{Delivery, Findings};
pub use projects::Project;
pub use query::{
    Beginning, Breakdown, Choices, Filter, Health, HitUser, Judgement, Measure, Period, RankedGroup, Ranking, Release,
    ReleaseChanges, Series, Share, Sort, Standings, Step, StoredReport, Thresholds, Verdict,
};
pub use releases::{Deploy, ReleaseRecord};
pub use settings::Settings;
pub use sql::{Db, Location, back_up, tls_config, usable_roots};
pub use store::Store;
pub use time::{DAY, HOUR, MINUTE, Time};
pub use upkeep::{DumpLine, Pruned, Retention, TableCounts};
