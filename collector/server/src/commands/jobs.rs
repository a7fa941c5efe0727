//! What happens without a request. Among several collectors, one leads and does the shared work.

use std::time::{Duration, Instant};

use anyhow::Result;
use tokio::task::JoinSet;
use tokio::time::sleep;
use vitalfew_store::{Db, Retention, Time};

use crate::basics::fresh::read_fresh;
use crate::services::groups::assign_new_groups;
use crate::services::set::Services;

const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(3600);
const LONGEST_WATCH_PAUSE: u32 = 60;

/// The jobs run until the set is dropped.
pub fn start(services: &Services, retention: Retention) -> JoinSet<()> {
    let mut jobs = JoinSet::new();
    let watch_pause = SECOND * services.alerts.interval_seconds.min(LONGEST_WATCH_PAUSE);
    jobs.spawn(repeat(services.clone(), "refresh", SECOND, refresh));
    jobs.spawn(repeat(services.clone(), "alerts", SECOND, |services| {
        as_leader(services, |services| async move { Ok(services.alerts.send_due().await?) })
    }));
    jobs.spawn(repeat(services.clone(), "tidy", SECOND, |services| as_leader(services, tidy)));
    jobs.spawn(repeat(services.clone(), "owners", SECOND, |services| {
        as_leader(services, |services| async move { Ok(assign_new_groups(&services.store).await?) })
    }));
    jobs.spawn(repeat(services.clone(), "repack", 2 * SECOND, |services| as_leader(services, repack)));
    jobs.spawn(repeat(services.clone(), "watch", watch_pause, |services| as_leader(services, watch)));
    jobs.spawn(repeat(services.clone(), "regroup", Duration::ZERO, regroup));
    jobs.spawn(repeat(services.clone(), "retention", SECOND, move |services| {
        as_leader(services, move |services| prune(services, retention))
    }));
    jobs
}

async fn repeat<F>(services: Services, job: &'static str, pause: Duration, turn: impl Fn(Services) -> F)
where
    F: Future<Output = Result<()>> + Send + 'static,
{
    let mut failing = false;
    loop {
        // In a set of its own, so that a panic ends only this turn, and stopping ends the turn too.
        let mut running = JoinSet::new();
        running.spawn(turn(services.clone()));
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

async fn as_leader<F: Future<Output = Result<()>>>(services: Services, turn: impl FnOnce(Services) -> F) -> Result<()> {
    if services.store.write(Db::leads).await? { turn(services).await } else { Ok(()) }
}

async fn refresh(services: Services) -> Result<()> {
    services.projects.refresh().await?;
    Ok(services.intake.renew_salt().await?)
}

async fn tidy(services: Services) -> Result<()> {
    services.store.adopt_pending().await?;
    for project in services.store.read(|db| db.projects_with_ended_snoozes(Time::now())).await? {
        services.store.write(move |db| db.end_snoozes(project, Time::now())).await?;
    }
    Ok(())
}

async fn repack(services: Services) -> Result<()> {
    while services.store.repack().await? {}
    Ok(())
}

async fn watch(services: Services) -> Result<()> {
    for project in services.store.read(Db::watched_projects).await? {
        let findings = read_fresh(&services.store, project, move |db| db.watch(project, Time::now())).await?;
        services.store.write(move |db| db.raise(project, &findings, Time::now())).await?;
    }
    Ok(())
}

async fn regroup(services: Services) -> Result<()> {
    if !services.store.write(Db::leads).await? || services.evidence.regroup_some().await? == 0 {
        // The pause lets a burst of new variants or uploads be handled together.
        sleep(SECOND / 10).await;
        let _ = tokio::time::timeout(SECOND, services.evidence.woken()).await;
    }
    Ok(())
}

/// Prunes, and then waits for an hour or until the disk budget is passed.
async fn prune(services: Services, retention: Retention) -> Result<()> {
    let pruned = services.store.prune(retention, Time::now()).await?;
    if pruned.reports > 0 {
        tracing::info!(reports = pruned.reports, "pruned reports; their counts are kept");
    }
    if pruned.over_budget {
        tracing::warn!("counts and artifacts alone are over --disk-budget-mb");
    }
    let (since, budget) = (Instant::now(), retention.bytes.filter(|_| !pruned.over_budget).unwrap_or(i64::MAX));
    while since.elapsed() < HOUR && (budget == i64::MAX || services.store.read(Db::bytes_used).await? <= budget) {
        sleep(5 * SECOND).await;
    }
    Ok(())
}
