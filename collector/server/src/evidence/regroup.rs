//! Works through the variants that are waiting for better evidence.

use std::time::{Duration, Instant};

use vitalfew_grouping::{ALGORITHM_VERSION, Fault, Identity};
use vitalfew_store::{HOUR, StaleVariant, Time};

use super::cache::Held;
use super::fetch;
use super::lookup::{self, Found};
use crate::app::App;
use crate::problem::Result;
use crate::projects::LiveProject;

const BATCH: i64 = 200;
/// One project's slow origin must not hold up the others.
const TURN: Duration = Duration::from_secs(5);

/// Identifies some of each project's waiting variants again, and says how many.
pub async fn regroup_some(app: &App) -> Result<usize> {
    let mut done = 0;
    for id in app.store.read(vitalfew_store::Db::stale_projects).await? {
        // Another collector may just have listed an origin.
        app.projects.refresh().await?;
        let Some(project) = app.projects.by_id(id).await? else { continue };
        let waiting = app.store.read(move |db| Ok((db.stale_variants(id, BATCH)?, db.latest_release(id)?)));
        let (variants, latest) = waiting.await?;
        let (mut identified, mut held, started) = (Vec::new(), Held::new(), Instant::now());
        for variant in variants.into_iter().take_while(|_| started.elapsed() < TURN) {
            let identity = identify_again(app, &project, &variant, latest.as_deref(), &mut held).await?;
            identified.push((variant, identity));
        }
        done += identified.len();
        app.store.write(move |db| db.reidentify(id, &identified)).await?;
    }
    Ok(done)
}

async fn identify_again(
    app: &App,
    project: &LiveProject,
    variant: &StaleVariant,
    latest_release: Option<&str>,
    held: &mut Held,
) -> Result<Identity> {
    let StaleVariant { fault, identity: before, created, .. } = variant;
    let mut found = find(app, project.id, fault).await?;
    let release = fault.release.as_deref();
    // Under a name without a hash, the origin now serves another build than an old release had.
    let is_current = release.is_none() || release == latest_release || *created > Time::now() - HOUR;
    let mut fetched = false;
    for one in found.iter().filter(|one| is_current || fetch::is_versioned(&one.file)) {
        if let Some(url) = fetch::wanted(project, fault, one, *created) {
            fetched |= fetch::fetch(app, project, release.unwrap_or_default(), &one.file, url).await?;
        }
    }
    if fetched {
        found = find(app, project.id, fault).await?;
    }
    // A variant that cannot be identified must not block the queue.
    let identity = match app.evidence.identify(project.id, fault.clone(), &found, held).await {
        Err(crate::problem::Problem::Internal) => return Ok(before.clone()),
        identity => identity?,
    };
    let knew_as_much = before.version == ALGORITHM_VERSION && before.evidence >= identity.evidence;
    Ok(if knew_as_much && found.iter().any(|one| one.is_loose(fault)) { before.clone() } else { identity })
}

pub(super) async fn find(app: &App, project: i64, fault: &Fault) -> Result<Vec<Found>> {
    let fault = fault.clone();
    Ok(app.store.read(move |db| lookup::find(db, project, &fault)).await?)
}
