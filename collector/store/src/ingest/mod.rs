//! From a decoded report to committed rows, and from those to roll-ups.

mod batches;
mod commit;
mod eras;
mod facets;
mod outcomes;
mod roll_up;
mod submission;

pub(crate) use batches::{Packer, REPORTS_PER_BATCH, unpack};
pub(crate) use eras::IN_ANY_ERA;
pub(crate) use facets::Admission;
pub use facets::{Facet, OTHER_VALUE};
pub(crate) use outcomes::Tally;
pub use outcomes::{Outcome, OutcomeCount};
pub use submission::{Accepted, Receipt, Sender, Submission, Visit};
