//! A handler names the right that it needs in its signature, and is not run without it.

use std::sync::Arc;

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use vitalfew_store::{Db, Right};

use super::Caller;
use crate::app::Shared;
use crate::problem::{Problem, Result};
use crate::projects::LiveProject;

pub type Reader = Allowed<{ Right::Read as usize }>;
pub type Triager = Allowed<{ Right::Triage as usize }>;
pub type Uploader = Allowed<{ Right::Upload as usize }>;
pub type Manager = Allowed<{ Right::Manage as usize }>;

/// A caller who has a right in the project that the path's `slug` names.
pub struct Allowed<const RIGHT: usize> {
    pub app: Shared,
    pub project: Arc<LiveProject>,
    pub caller: Caller,
    may_lag: bool,
}

/// Marks a request whose reader would rather have figures a second old than wait behind a flood of reports.
#[derive(Clone)]
pub struct MayLag;

impl<const RIGHT: usize> Allowed<RIGHT> {
    pub async fn new(app: &Shared, caller: Caller, slug: &str) -> Result<Self> {
        Ok(Self {
            project: caller.project(app, slug, Right::ALL[RIGHT]).await?,
            app: app.clone(),
            caller,
            may_lag: false,
        })
    }

    /// Reads the project's data, with every report acknowledged so far.
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db, i64) -> vitalfew_store::Result<T> + Send + 'static,
    ) -> Result<T> {
        let project = self.project.id;
        if self.may_lag && self.app.store.is_busy() {
            return Ok(self.app.store.read(move |db| work(db, project)).await?);
        }
        self.app.read_fresh(project, move |db| work(db, project)).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db, i64) -> vitalfew_store::Result<T> + Send + 'static,
    ) -> Result<T> {
        let project = self.project.id;
        Ok(self.app.store.write(move |db| work(db, project)).await?)
    }
}

impl<const RIGHT: usize> FromRequestParts<Shared> for Allowed<RIGHT> {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        let path = RawPathParams::from_request_parts(parts, app).await.or(Err(Problem::NotFound("project")))?;
        let slug = path.iter().find(|(name, _)| *name == "slug").map_or("", |(_, slug)| slug);
        Ok(Self { may_lag: parts.extensions.get::<MayLag>().is_some(), ..Self::new(app, caller, slug).await? })
    }
}
