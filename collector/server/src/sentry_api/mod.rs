//! The part of Sentry's web API that `sentry-cli` and the bundler plugins call. The organisation may be any name.

mod bundle;
mod chunks;
mod organization;
mod releases;

use std::sync::Arc;

use axum::Router;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderValue, header};
use axum::middleware::map_response;
use axum::response::Response;
use axum::routing::{any, get, post};
use vitalfew_store::Right;

use crate::app::Shared;
use crate::auth::Caller;
use crate::problem::{Problem, Result};
use crate::projects::LiveProject;
use crate::validate::Text;

const PROJECTS_PER_CALL: usize = 20;
const UNSERVED: Problem = Problem::NotFound("route among the upload and release calls that vitalfew serves");

pub fn routes() -> Router<Shared> {
    let mut router = Router::new()
        .route("/api/0/", get(organization::credential))
        .route("/api/0/organizations/", get(organization::list))
        .route("/api/0/organizations/{org}/", get(organization::describe))
        .route("/api/0/organizations/{org}/projects/", get(organization::projects))
        .route("/api/0/organizations/{org}/repos/", get(organization::repositories))
        .route("/api/0/projects/{org}/{project}/", get(organization::project))
        .route("/api/0/{*other}", any(async || UNSERVED))
        .route("/api/0/organizations/{org}/chunk-upload/", get(chunks::options).post(chunks::receive))
        .route("/api/0/organizations/{org}/artifactbundle/assemble/", post(chunks::assemble));
    for owner in ["/api/0/organizations/{org}", "/api/0/projects/{org}/{project}"] {
        router = router
            .route(&format!("{owner}/releases/"), get(releases::list).post(releases::create))
            .route(&format!("{owner}/releases/{{version}}/"), get(releases::echo).put(releases::echo))
            .route(&format!("{owner}/releases/{{version}}/previous-with-commits/"), get(releases::previous))
            .route(&format!("{owner}/releases/{{version}}/deploys/"), post(releases::deploy));
    }
    router.method_not_allowed_fallback(async || Problem::WrongMethod).layer(map_response(as_plain_json))
}

/// sentry-cli shows the cause of a refusal only if its type is exactly this.
async fn as_plain_json(mut response: Response) -> Response {
    if !response.status().is_success() {
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
    }
    response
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

    async fn projects(&self) -> Result<Vec<Arc<LiveProject>>> {
        self.caller.projects(&self.app).await
    }

    /// The projects that a body names. A 404 here would make sentry-cli blame the release.
    async fn named_projects(&self, names: &[Text]) -> Result<Vec<Arc<LiveProject>>> {
        let mut projects = Vec::new();
        for Text(name) in names {
            projects.push(self.project(name).await.map_err(|problem| match problem {
                Problem::NotFound(_) => {
                    Problem::field("projects", format!("this token reaches no project {name:.100}"))
                }
                other => other,
            })?);
        }
        Ok(projects)
    }

    /// Sentry's tools take a project's slug or its number.
    async fn project(&self, name: &str) -> Result<Arc<LiveProject>> {
        let projects = self.projects().await?;
        let by_number = projects.iter().find(|project| project.id.to_string() == name);
        let slug = by_number
            .filter(|_| projects.iter().all(|project| project.slug != name))
            .map_or(name, |project| &project.slug);
        self.caller.project(&self.app, slug, Right::Upload).await
    }
}

impl FromRequestParts<Shared> for Sender {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        let may_upload =
            caller.projects(app).await?.iter().any(|project| caller.rights(project.id).contains(&Right::Upload));
        if may_upload || caller.is_owner() {
            Ok(Self { app: app.clone(), caller })
        } else {
            Err(Caller::lacks(Right::Upload))
        }
    }
}
