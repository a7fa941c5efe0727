//! The handle that async code uses to reach the writer thread and the reader threads.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use crate::error::{Error, Result};
use crate::groups::NoveltyLimits;
use crate::id::ProjectId;
use crate::ingest::{Outcome, Receipt, Refused, Submission, Tally};
use crate::sql::{Access, Db, Location};
use crate::writer::{Backlog, Job, Queue, Task, Waiting, Writer, roll_up_all};

const FLOOD_BYTES: usize = 256 << 10;
const READERS: usize = 3;

#[derive(Clone)]
pub struct Store {
    writer: mpsc::Sender<Job>,
    readers: mpsc::Sender<Task>,
    queue: Queue,
    damage: Arc<OnceLock<Error>>,
    tally: Arc<Tally>,
    backlog: Arc<Backlog>,
    last_check: Arc<tokio::sync::Mutex<Option<Check>>>,
}

type Check = (Instant, Result<()>);

impl Store {
    /// Connects, and brings the schema up to date.
    pub async fn open(location: Location, limits: NoveltyLimits) -> Result<Self> {
        let tally = Arc::new(Tally::default());
        let (writer, jobs) = mpsc::channel();
        let backlog = Arc::new(Backlog::new(Instant::now()));
        let damage = Arc::new(OnceLock::new());
        let shared = (tally.clone(), backlog.clone());
        start("writer", &location, Access::Write, &damage, move |db| {
            Writer::new(db, limits, shared.0, shared.1).run(&jobs)
        })
        .await?;

        let (readers, tasks) = mpsc::channel::<Task>();
        let tasks = Arc::new(Mutex::new(tasks));
        for _ in 0..READERS {
            let tasks = tasks.clone();
            let next = move || tasks.lock().unwrap_or_else(PoisonError::into_inner).recv();
            start("reader", &location, Access::Read, &damage, move |mut db| {
                while let Ok(task) = next() {
                    task(&mut db);
                }
            })
            .await?;
        }
        Ok(Self { writer, readers, queue: Queue::default(), damage, tally, backlog, last_check: Arc::default() })
    }

    /// Reads from one snapshot. Call `catch_up` first to see the latest reports in it.
    pub async fn read<T: Send + 'static>(&self, work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static) -> Result<T> {
        self.on_reader(|db| db.transaction(Access::Read, work)).await
    }

    /// Runs one transaction on the writer. Reports wait meanwhile, so keep it short.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.on_writer(|db| db.transaction(Access::Write, work)).await
    }

    /// Returns once the submission is on disk.
    pub async fn submit(&self, submission: Submission) -> Result<Receipt> {
        let room = self.queue.enter(submission.project, submission.size())?;
        let (reply, answer) = oneshot::channel();
        self.writer.send(Job::Ingest(Waiting::new(submission, reply, room))).map_err(stopped)?;
        answer.await.map_err(stopped)?.0
    }

    /// Adds everything that has been acknowledged for a project to its roll-ups.
    pub async fn catch_up(&self, project: ProjectId) -> Result<()> {
        if self.tally.is_empty() && !self.read(move |db| db.has_pending(project)).await? {
            return Ok(());
        }
        let (tally, backlog) = (self.tally.clone(), self.backlog.clone());
        let catch_up = move |db: &mut Db| {
            db.transaction(Access::Write, |db| db.roll_up(project))?;
            backlog.remove(project);
            tally.save(db)
        };
        let caught_up = self.on_writer(catch_up).await;
        // A full disk must not also take the dashboard away.
        if let Err(Error::Unavailable(_)) = caught_up { Ok(()) } else { caught_up }
    }

    /// Counts reports that were not stored. The counts reach the disk within a second.
    pub fn count(&self, project: Option<ProjectId>, outcome: Outcome, reason: &'static str, reports: usize) {
        self.tally.add(project, outcome, reason, reports as i64);
    }

    /// Holds reports that a limit turned away against their release, which the gate then does not pass.
    pub fn count_refused(&self, project: ProjectId, whose: Refused, reports: usize) {
        self.tally.refuse(project, whose, reports as i64);
    }

    /// Whether a write reaches the disk. Anyone may ask, so one answer serves for a second.
    pub async fn check_writable(&self) -> Result<()> {
        // A write may well miss the damaged pages.
        if let Some(damage) = self.damage.get() {
            return Err(damage.clone());
        }
        let mut last = self.last_check.lock().await;
        if let Some((_, outcome)) = last.as_ref().filter(|(time, _)| time.elapsed() < Duration::from_secs(1)) {
            return outcome.clone();
        }
        let outcome = self.write(Db::write_nothing).await;
        last.insert((Instant::now(), outcome)).1.clone()
    }

    /// Schedules a roll-up for every project with pending reports, whichever collector or run committed them.
    pub async fn adopt_pending(&self) -> Result<()> {
        let projects = self.read(Db::pending_projects).await?;
        self.backlog.add(projects.into_iter().map(|project| (project, 0)), Instant::now());
        Ok(())
    }

    /// Whether a project's reports are arriving so fast that `catch_up` would take a while. Its counts are then at
    /// most two seconds behind.
    pub fn is_busy(&self, project: ProjectId) -> bool {
        self.backlog.is_busy(project, Instant::now())
    }

    /// Whether thousands of reports are arriving each second, or many are queueing. Work that can wait then does.
    pub(crate) fn is_flooded(&self) -> bool {
        self.backlog.is_flooded(Instant::now()) || self.queue.bytes() > FLOOD_BYTES
    }

    pub fn queued_bytes(&self) -> usize {
        self.queue.bytes()
    }

    /// Saves the counts that are only in memory, and rolls up every project.
    pub async fn flush(&self) -> Result<()> {
        let tally = self.tally.clone();
        self.on_writer(move |db| tally.save(db).and_then(|()| roll_up_all(db))).await
    }

    /// Gives the space of deleted rows back, a little at a time.
    pub async fn release_space(&self) -> Result<()> {
        if !self.on_reader(|db| Ok(db.backend.tidies_on_writer())).await? {
            return self.on_reader(|db| db.backend.release_space()).await.map(drop);
        }
        while !self.on_writer(|db| db.backend.release_space()).await? {}
        Ok(())
    }

    /// Saves and counts what is waiting, and leaves a SQLite database whole in its one file.
    pub async fn close(&self) -> Result<()> {
        let flushed = self.flush().await;
        self.on_writer(|db| db.backend.checkpoint()).await.and(flushed)
    }

    async fn on_reader<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (task, answer) = task(work);
        self.readers.send(task).map_err(stopped)?;
        answer.await.map_err(stopped)?
    }

    async fn on_writer<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (task, answer) = task(work);
        self.writer.send(Job::Run(task)).map_err(stopped)?;
        answer.await.map_err(stopped)?
    }
}

fn task<T: Send + 'static>(work: impl FnOnce(&mut Db) -> T + Send + 'static) -> (Task, oneshot::Receiver<T>) {
    let (reply, answer) = oneshot::channel();
    (Box::new(move |db| drop(reply.send(work(db)))), answer)
}

/// Starts a thread that owns a connection.
async fn start(
    name: &str,
    location: &Location,
    access: Access,
    damage: &Arc<OnceLock<Error>>,
    run: impl FnOnce(Db) + Send + 'static,
) -> Result<()> {
    let (reply, connected) = oneshot::channel();
    let (location, damage) = (location.clone(), damage.clone());
    let connect = move || {
        let mut db = Db::connect(&location, access, damage)?;
        if access == Access::Write {
            db.migrate()?;
            while db.transaction(Access::Write, Db::upgrade_representatives)? {}
        }
        Ok(db)
    };
    let main = move || match connect() {
        Ok(db) => {
            let _ = reply.send(Ok(()));
            run(db);
        }
        Err(error) => drop(reply.send(Err(error))),
    };
    thread::Builder::new().name(name.into()).spawn(main).map_err(Error::internal)?;
    connected.await.map_err(stopped)?
}

fn stopped<T>(_: T) -> Error {
    Error::Unavailable("the store has stopped".into())
}
