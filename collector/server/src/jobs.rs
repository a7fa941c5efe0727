//! What happens without a request. Among several collectors, one leads and does the shared work.

use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio::time::sleep;
use vitalfew_store::{Db, Time};

use crate::app::Shared;
use crate::problem::Result;
use crate::{alerts, evidence};

const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(3600);
const LONGEST_WATCH_PAUSE: u32 = 60;

/// The jobs run until the set is dropped.
pub fn start(app: &Shared) -> JoinSet<()> {
    let mut jobs = JoinSet::new();
    let watch_pause = SECOND * app.config.alert_interval.min(LONGEST_WATCH_PAUSE);
    jobs.spawn(repeat(app.clone(), "refresh", SECOND, refresh));
    jobs.spawn(repeat(app.clone(), "alerts", SECOND, |app| {
        as_leader(app, |app| async move { alerts::send_due(&app).await })
    }));
    jobs.spawn(repeat(app.clone(), "tidy", SECOND, |app| as_leader(app, tidy)));
    jobs.spawn(repeat(app.clone(), "watch", watch_pause, |app| as_leader(app, watch)));
    jobs.spawn(repeat(app.clone(), "regroup", Duration::ZERO, regroup));
    jobs.spawn(repeat(app.clone(), "retention", SECOND, |app| as_leader(app, prune)));
    jobs
}

async fn repeat<F>(app: Shared, job: &'static str, pause: Duration, turn: impl Fn(Shared) -> F)
where
    F: Future<Output = Result<()>> + Send + 'static,
{
    let mut failing = false;
    loop {
        // In a set of its own, so that a panic ends only this turn, and stopping ends the turn too.
        let mut running = JoinSet::new();
        running.spawn(turn(app.clone()));
        let error =
            running.join_next().await.and_then(|outcome| outcome.unwrap_or_else(|panic| Err(panic.into())).err());
        match &error {
            Some(error) if !failing => tracing::warn!(job, %error, "a job failed, and will keep trying"),
            None if failing => tracing::info!(job, "a job works again"),
            _ => {}
        }
        failing = error.is_some();
        sleep(if failing { pause.max(SECOND) } else { pause }).await;
    }
}

async fn as_leader<F: Future<Output = Result<()>>>(app: Shared, turn: impl FnOnce(Shared) -> F) -> Result<()> {
    if app.store.write(Db::leads).await? { turn(app).await } else { Ok(()) }
}

async fn refresh(app: Shared) -> Result<()> {
    app.projects.refresh().await?;
    Ok(app.intake.senders.renew_salt(&app.store).await?)
}

async fn tidy(app: Shared) -> Result<()> {
    // A collector that died may have left reports that are committed but not yet counted.
    if !app.store.is_busy() {
        app.store.flush().await?;
    }
    for project in app.store.read(|db| db.projects_with_ended_snoozes(Time::now())).await? {
        app.store.write(move |db| db.end_snoozes(project, Time::now())).await?;
    }
    Ok(())
}

async fn watch(app: Shared) -> Result<()> {
    for project in app.store.read(Db::watched_projects).await? {
        let findings = app.read_fresh(project, move |db| db.watch(project, Time::now())).await?;
        app.store.write(move |db| db.raise(project, &findings, Time::now())).await?;
    }
    Ok(())
}

async fn regroup(app: Shared) -> Result<()> {
    if !app.store.write(Db::leads).await? || evidence::regroup_some(&app).await? == 0 {
        // The pause lets a burst of new variants or uploads be handled together.
        sleep(SECOND / 10).await;
        let _ = tokio::time::timeout(SECOND, app.evidence.woken()).await;
    }
    Ok(())
}

/// Prunes, and then waits for an hour or until the disk budget is passed.
async fn prune(app: Shared) -> Result<()> {
    let retention = app.config.retention();
    let pruned = app.store.prune(retention, Time::now()).await?;
    if pruned.reports > 0 {
        tracing::info!(reports = pruned.reports, "pruned reports; their counts are kept");
    }
    if pruned.over_budget {
        tracing::warn!("counts and artifacts alone are over --disk-budget-mb");
    }
    let (since, budget) = (Instant::now(), retention.bytes.filter(|_| !pruned.over_budget).unwrap_or(i64::MAX));
    while since.elapsed() < HOUR && app.store.read(Db::bytes_used).await? <= budget {
        sleep(5 * SECOND).await;
    }
    Ok(())
}
