//! Scripts and source maps: getting them, finding the ones for an error, and identifying it with them.

mod cache;
mod fetch;
mod lookup;
mod regroup;
mod show;
mod upload;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Notify, Semaphore};
use vitalfew_grouping::{Artifacts, Fault, Identity, identify, script_files};
use vitalfew_store::{Need, NewVariant, Store, file_name};

pub use cache::script_text;
pub use regroup::regroup_some;
pub use show::{Shown, show};
pub use upload::{Upload, Uploaded, upload};

use crate::app::Shared;
use crate::problem::Result;
use crate::projects::LiveProject;
use cache::{Cache, Held};
use lookup::Found;

/// How long a report waits for its maps. After that it is grouped by its text, and regrouped shortly after.
const PATIENCE: Duration = Duration::from_millis(150);
const WAITING_FOR_MAPS: usize = 8;

pub struct Evidence {
    cache: Cache,
    waiting: Arc<Semaphore>,
    work: Notify,
}

impl Evidence {
    pub fn new(store: Store, cache_bytes: u64) -> anyhow::Result<Self> {
        let waiting = Arc::new(Semaphore::new(WAITING_FOR_MAPS));
        Ok(Self { cache: Cache::new(store, cache_bytes)?, waiting, work: Notify::new() })
    }

    pub fn cached_bytes(&self) -> u64 {
        self.cache.bytes()
    }

    /// Says that variants may be waiting to be identified again.
    pub fn wake(&self) {
        self.work.notify_one();
    }

    pub async fn woken(&self) {
        self.work.notified().await;
    }

    async fn identify(&self, project: i64, fault: Fault, found: &[Found], held: &mut Held) -> Result<Identity> {
        let artifacts = self.cache.artifacts(project, found, held).await?;
        Ok(tokio::task::spawn_blocking(move || identify(&fault, &artifacts)).await?)
    }
}

/// Identifies a variant with the evidence that is at hand, unless the store has it.
pub async fn identify_new(app: &Shared, project: &LiveProject, id: i64, fault: &Fault) -> Result<Option<NewVariant>> {
    let (project_id, copy) = (project.id, fault.clone());
    let found = app.store.read(move |db| {
        if db.has_variant(project_id, id)? { Ok(None) } else { lookup::find(db, project_id, &copy).map(Some) }
    });
    let Some(found) = found.await? else { return Ok(None) };
    let to_fetch =
        found.iter().any(|found| fetch::wanted(project, fault, found, vitalfew_store::Time::now()).is_some());
    let has_evidence = found.iter().any(Found::has_content);
    let informed = if has_evidence { identify_in_time(app, project_id, fault, found).await } else { None };
    let stale = to_fetch || (has_evidence && informed.is_none());
    let identity = informed.unwrap_or_else(|| identify(fault, &Artifacts::new()));
    Ok(Some(NewVariant { id, fault: fault.clone(), identity, needs: needs(fault), stale }))
}

async fn identify_in_time(app: &Shared, project: i64, fault: &Fault, found: Vec<Found>) -> Option<Identity> {
    let place = app.evidence.waiting.clone().try_acquire_owned().ok()?;
    let (app, fault) = (app.clone(), fault.clone());
    // Spawned, so that a slow map goes on loading after the report has stopped waiting.
    let task = tokio::spawn(async move {
        let _place = place;
        app.evidence.identify(project, fault, &found, &mut Held::new()).await
    });
    tokio::time::timeout(PATIENCE, task).await.ok()?.ok()?.ok()
}

fn needs(fault: &Fault) -> Vec<Need> {
    let mut needs = BTreeSet::new();
    for file in script_files(fault) {
        let mut name = file_name(&file).to_owned();
        crate::text::cut(&mut name, crate::limits::ARTIFACT_NAME_BYTES);
        needs.insert(Need::FileName(name));
        needs.extend(lookup::debug_id(fault, &file).map(Need::DebugId));
        needs.extend(fetch::origin(&file).map(Need::Origin));
    }
    needs.into_iter().collect()
}
