//! Commits whatever is waiting in one transaction, acknowledges it, and counts it a little later.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::backlog::{Backlog, USUAL_WAIT};
use super::job::{Job, Waiting, refuse};
use super::slice::{PROJECTS_PER_SLICE, in_slice};
use super::turns::Turns;
use crate::error::Error;
use crate::groups::NoveltyLimits;
use crate::ingest::{Admitted, Tally};
use crate::reports::Packer;
use crate::sql::{Access, Db};

const JOBS_PER_COMMIT: usize = 2_048;
/// A commit costs as much as dozens of reports. So while a pause brings a crowd of them, it waits for enough.
const PAUSE: Duration = Duration::from_millis(1);
const CROWD: usize = 6;
const ENOUGH: usize = 96;

pub(crate) struct Writer {
    db: Db,
    packer: Packer,
    turns: Turns,
    backlog: Arc<Backlog>,
    tally: Arc<Tally>,
    tally_saved: Instant,
}

impl Writer {
    pub fn new(db: Db, limits: NoveltyLimits, tally: Arc<Tally>, backlog: Arc<Backlog>) -> Self {
        Self { db, packer: Packer::quick(), turns: Turns::new(limits), backlog, tally, tally_saved: Instant::now() }
    }

    pub fn run(mut self, sent: &Receiver<Job>) {
        while let Some(jobs) = self.receive(sent) {
            let (mut ready, mut tasks) = (Vec::new(), Vec::new());
            for job in jobs {
                match job {
                    Job::Ingest(one) if one.unknown_variants().is_empty() => ready.push(one),
                    Job::Ingest(one) => self.turns.line_up(one),
                    Job::Run(task) => tasks.push(task),
                }
            }
            ready.extend(self.turns.take(&mut self.db));
            if !ready.is_empty() {
                self.commit(ready);
            }
            for task in tasks {
                task(&mut self.db);
            }
            self.save_tally();
            self.roll_up();
        }
    }

    /// Waits for jobs, or until other work is due. None once the store has gone.
    fn receive(&self, sent: &Receiver<Job>) -> Option<Vec<Job>> {
        let idle = self.backlog.next_due(Instant::now()).map_or(USUAL_WAIT, |due| due.min(USUAL_WAIT));
        let mut jobs = match sent.recv_timeout(if self.turns.is_empty() { idle } else { Duration::ZERO }) {
            Ok(job) => vec![job],
            Err(RecvTimeoutError::Timeout) => return Some(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => return None,
        };
        loop {
            let before = jobs.len();
            jobs.extend(sent.try_iter().take(JOBS_PER_COMMIT));
            if jobs.len() - before < CROWD || jobs.len() >= ENOUGH || !self.turns.is_empty() {
                return Some(jobs);
            }
            std::thread::sleep(PAUSE);
        }
    }

    fn commit(&mut self, mut waiting: Vec<Waiting>) {
        waiting.sort_by_key(Waiting::project);
        let admitted: Vec<&Admitted> = waiting.iter().map(|one| &one.admitted).collect();
        match self.db.transaction(Access::Write, |db| db.ingest(&admitted, &mut self.packer)) {
            Ok(receipts) => {
                let sizes = admitted.iter().map(|one| &one.submission);
                self.backlog.add(sizes.map(|one| (one.project, one.reports.len() + one.visits.len())), Instant::now());
                waiting.into_iter().zip(receipts).for_each(|(one, receipt)| one.answer(Ok(receipt)));
            }
            Err(Error::Internal(_)) if waiting.len() > 1 => waiting.into_iter().for_each(|one| self.commit(vec![one])),
            Err(error) => refuse(waiting, &error),
        }
    }

    fn save_tally(&mut self) {
        if self.tally_saved.elapsed() >= USUAL_WAIT {
            if let Err(error) = self.tally.save(&mut self.db) {
                tracing::warn!(%error, "the counts of refused reports are behind");
            }
            self.tally_saved = Instant::now();
        }
    }

    fn roll_up(&mut self) {
        let started = Instant::now();
        let mut due = VecDeque::from(self.backlog.due(started, PROJECTS_PER_SLICE));
        if due.is_empty() {
            return;
        }
        let mut failure = None;
        for (project, outcome) in
            in_slice(&mut self.db, &mut due, |project| *project, |db, project| db.roll_up(*project))
        {
            self.backlog.remove(project);
            if let Err(error) = outcome {
                self.backlog.add([(project, 0)], Instant::now());
                failure = Some(error);
            }
        }
        if let Some(error) = failure {
            tracing::warn!(%error, "roll-ups are behind");
        }
        self.backlog.rest(started, Instant::now());
    }
}
