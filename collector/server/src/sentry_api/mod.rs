//! The part of Sentry's web API that `sentry-cli` and the bundler plugins call. The organisation may be any name.

mod bundle;
mod chunks;
mod releases;

use axum::Router;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::routing::{get, post};
use vitalfew_store::Right;

use crate::app::Shared;
use crate::auth::Caller;
use crate::problem::{Problem, Result};

pub fn routes() -> Router<Shared> {
    let mut router = Router::new()
        .route("/api/0/organizations/{org}/chunk-upload/", get(chunks::options).post(chunks::receive))
        .route("/api/0/organizations/{org}/artifactbundle/assemble/", post(chunks::assemble));
    for owner in ["/api/0/organizations/{org}", "/api/0/projects/{org}/{project}"] {
        router = router
            .route(&format!("{owner}/releases/"), post(releases::create))
            .route(&format!("{owner}/releases/{{version}}/"), get(releases::echo).put(releases::echo));
    }
    router
}

/// A caller who may upload to some project. These routes name the project late, or not at all.
struct Sender {
    app: Shared,
    caller: Caller,
}

impl Sender {
    /// Whose chunks these are, so that no other credential can assemble them.
    fn name(&self) -> String {
        match &self.caller {
            Caller::Admin => "admin".into(),
            Caller::Token(token) => format!("token {}", token.id),
            Caller::Person(person) => format!("account {}", person.account.id),
        }
    }

    /// Sentry's tools take a project's slug or its number.
    async fn project(&self, name: &str) -> Result<i64> {
        let projects = self.caller.projects(&self.app).await?;
        let by_number = projects.iter().find(|project| project.id.to_string() == name);
        let slug = by_number
            .filter(|_| projects.iter().all(|project| project.slug != name))
            .map_or(name, |project| &project.slug);
        Ok(self.caller.project(&self.app, slug, Right::Upload).await?.id)
    }
}

impl FromRequestParts<Shared> for Sender {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        let may_upload = app.projects.all().iter().any(|project| caller.rights(project.id).contains(&Right::Upload));
        if may_upload || caller.is_owner() {
            Ok(Self { app: app.clone(), caller })
        } else {
            Err(Caller::lacks(Right::Upload))
        }
    }
}
