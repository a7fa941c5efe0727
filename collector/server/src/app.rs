//! What every request and job shares.

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use tokio::sync::Semaphore;
use vitalfew_store::{Db, Outcome, Store};

use crate::alerts::Mailer;
use crate::auth::Passwords;
use crate::config::Config;
use crate::evidence::Evidence;
use crate::http::BodyMemory;
use crate::ingest::Intake;
use crate::limits;
use crate::metrics::Metrics;
use crate::outbound::Outbound;
use crate::problem::Result;
use crate::projects::Projects;

pub type Shared = Arc<App>;

pub struct App {
    pub config: Config,
    /// The collector's address, without a last slash, where no request says what it is.
    pub url: String,
    pub store: Store,
    pub projects: Projects,
    pub intake: Intake,
    pub evidence: Evidence,
    pub outbound: Outbound,
    pub passwords: Passwords,
    pub mailer: Option<Mailer>,
    pub metrics: Metrics,
    pub body_memory: BodyMemory,
    pub uploads: Semaphore,
}

impl App {
    pub async fn new(config: Config, store: Store, mut address: SocketAddr) -> anyhow::Result<Shared> {
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let url = config.public_url.as_ref().map_or_else(|| format!("http://{address}"), ToString::to_string);
        let app = Self {
            url: url.trim_end_matches('/').to_owned(),
            projects: Projects::new(store.clone(), config.project_rate_limit()),
            intake: Intake::new(config.rate_limit),
            evidence: Evidence::new(store.clone(), u64::from(config.map_cache_mb) << 20)?,
            // The demo's script is fetched from this very server.
            outbound: Outbound::new(config.allow_private.clone(), config.demo.then_some(address)),
            passwords: Passwords::default(),
            mailer: Mailer::new(&config)?,
            metrics: Metrics::default(),
            body_memory: BodyMemory::default(),
            uploads: Semaphore::new(limits::UPLOADS_AT_ONCE),
            config,
            store,
        };
        app.projects.refresh().await?;
        Ok(Arc::new(app))
    }

    /// Reads figures that include every report acknowledged so far.
    pub async fn read_fresh<T: Send + 'static>(
        &self,
        project: i64,
        work: impl FnOnce(&mut Db) -> vitalfew_store::Result<T> + Send + 'static,
    ) -> Result<T> {
        self.store.catch_up(project).await?;
        Ok(self.store.read(work).await?)
    }

    /// Accounts for reports that were not stored.
    pub fn count(&self, project: i64, outcome: Outcome, reason: &'static str, reports: usize) {
        if reports > 0 {
            self.store.count(project, outcome, reason, reports);
            self.metrics.count_reports(outcome, reports);
        }
    }

    /// The path under which the collector is published, with a last slash.
    pub fn base_path(&self) -> String {
        format!("{}/", self.config.public_url.as_ref().map_or("", |url| url.path().trim_end_matches('/')))
    }
}
