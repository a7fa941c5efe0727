//! What is sent to the writer.

use tokio::sync::oneshot;

use super::queue::Room;
use crate::error::{Error, Result};
use crate::groups::NewVariant;
use crate::id::ProjectId;
use crate::ingest::{Admitted, Receipt, Submission};
use crate::sql::Db;

pub(crate) type Task = Box<dyn FnOnce(&mut Db) + Send>;

/// The submission comes back too: its memory is cheapest to free on the thread that took it.
type Answer = (Result<Receipt>, Submission);

pub(crate) enum Job {
    Ingest(Waiting),
    Run(Task),
}

pub(crate) struct Waiting {
    pub(super) admitted: Admitted,
    /// How many of its variants have been dealt with.
    pub(super) introduced: usize,
    reply: oneshot::Sender<Answer>,
    _room: Room,
}

impl Waiting {
    pub fn new(submission: Submission, reply: oneshot::Sender<Answer>, room: Room) -> Self {
        Self { admitted: Admitted { submission, refused: Default::default() }, introduced: 0, reply, _room: room }
    }

    pub(super) fn project(&self) -> ProjectId {
        self.admitted.submission.project
    }

    pub(super) fn unknown_variants(&self) -> &[NewVariant] {
        &self.admitted.submission.variants[self.introduced..]
    }

    pub(super) fn answer(self, outcome: Result<Receipt>) {
        let _ = self.reply.send((outcome, self.admitted.submission));
    }
}

pub(super) fn refuse(waiting: Vec<Waiting>, error: &Error) {
    tracing::error!(%error, submissions = waiting.len(), "reports could not be stored");
    waiting.into_iter().for_each(|one| one.answer(Err(error.clone())));
}
