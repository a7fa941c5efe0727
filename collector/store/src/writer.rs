//! The one thread that writes: it commits whatever is waiting in one transaction, then acknowledges.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, oneshot};

use crate::ingest::{Packer, Receipt, Submission, Tally};
use crate::sql::{Access, Db};
use crate::{Error, NoveltyLimits, Result};

const ROLL_UP_EVERY: Duration = Duration::from_secs(1);
const ROLL_UP_REPORTS: usize = 8_192;
const SUBMISSIONS_PER_COMMIT: usize = 2_048;

pub(crate) type Task = Box<dyn FnOnce(&mut Db) + Send>;

pub(crate) enum Job {
    Ingest(Waiting),
    Run(Task),
}

pub(crate) struct Waiting {
    pub submission: Submission,
    pub reply: oneshot::Sender<Result<Receipt>>,
    pub _room: OwnedSemaphorePermit,
}

pub(crate) struct Writer {
    db: Db,
    limits: NoveltyLimits,
    tally: Arc<Tally>,
    packer: Packer,
    rolled_up: Instant,
    /// Reports committed since the last roll-up of everything.
    backlog: Arc<AtomicUsize>,
}

impl Writer {
    pub fn new(db: Db, limits: NoveltyLimits, tally: Arc<Tally>, backlog: Arc<AtomicUsize>) -> Self {
        Self { db, limits, tally, packer: Packer::default(), rolled_up: Instant::now(), backlog }
    }

    pub fn run(mut self, jobs: &Receiver<Job>) {
        loop {
            let first = match jobs.recv_timeout(ROLL_UP_EVERY) {
                Ok(job) => Some(job),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            let (mut waiting, mut tasks) = (Vec::new(), Vec::new());
            for job in first.into_iter().chain(jobs.try_iter()).take(SUBMISSIONS_PER_COMMIT) {
                match job {
                    Job::Ingest(one) => waiting.push(one),
                    Job::Run(task) => tasks.push(task),
                }
            }
            if !waiting.is_empty() {
                self.commit(waiting);
            }
            for task in tasks {
                task(&mut self.db);
            }
            if self.backlog.load(Relaxed) >= ROLL_UP_REPORTS || self.rolled_up.elapsed() >= ROLL_UP_EVERY {
                self.roll_up();
            }
        }
    }

    fn commit(&mut self, mut waiting: Vec<Waiting>) {
        waiting.sort_by_key(|one| one.submission.project);
        let submissions: Vec<&Submission> = waiting.iter().map(|one| &one.submission).collect();
        match self.db.transaction(Access::Write, |db| db.ingest(&submissions, self.limits, &mut self.packer)) {
            Ok(receipts) => {
                for (one, receipt) in waiting.into_iter().zip(receipts) {
                    self.backlog.fetch_add(one.submission.reports.len() + one.submission.visits.len(), Relaxed);
                    let _ = one.reply.send(Ok(receipt));
                }
            }
            // One submission may be at fault; the others must not fail with it.
            Err(Error::Internal(_)) if waiting.len() > 1 => waiting.into_iter().for_each(|one| self.commit(vec![one])),
            Err(error) => {
                tracing::error!(%error, submissions = waiting.len(), "reports could not be stored");
                for one in waiting {
                    let _ = one.reply.send(Err(error.clone()));
                }
            }
        }
    }

    fn roll_up(&mut self) {
        if self.backlog.load(Relaxed) > 0 || !self.tally.is_empty() {
            match self.tally.save(&mut self.db).and_then(|()| self.db.roll_up_all()) {
                Ok(()) => self.backlog.store(0, Relaxed),
                Err(error) => {
                    tracing::warn!(%error, "roll-ups are behind");
                    self.backlog.store(1, Relaxed);
                }
            }
        }
        self.rolled_up = Instant::now();
    }
}
