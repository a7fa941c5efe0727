use axum::Json;
use axum::http::StatusCode;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{Db, Project};

use super::Routes;
use super::projects::ProjectReply;
use crate::auth::{Manager, random_secret};
use crate::http::BaseUrl;
use crate::ingest::NOISE_REASONS;
use crate::problem::Result;
use crate::validate::rules::{self, as_origin, at_most, check, filled};
use crate::validate::{PathId, Valid, present};

const MOST_ENTRIES: usize = 50;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(change_project))
        .routes(routes!(list_script_origins, add_script_origin))
        .routes(routes!(add_key))
        .routes(routes!(revoke_key))
}

/// What is left out stays as it is.
#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct ProjectChange {
    #[garde(inner(custom(filled(100))))]
    name: Option<String>,
    #[garde(dive)]
    settings: SettingsChange,
}

#[derive(Default, Deserialize, Serialize, Validate, ToSchema)]
#[serde(default, expecting = "an object")]
struct SettingsChange {
    #[garde(inner(custom(at_most(MOST_ENTRIES)), inner(custom(rules::origin))))]
    allowed_origins: Option<Vec<String>>,
    #[garde(inner(custom(at_most(MOST_ENTRIES)), inner(custom(exact_origin))))]
    script_origins: Option<Vec<String>>,
    #[garde(inner(custom(at_most(MOST_ENTRIES)), inner(custom(rules::pattern))))]
    ignore_patterns: Option<Vec<String>>,
    #[garde(inner(custom(at_most(MOST_ENTRIES)), inner(custom(rules::pattern))))]
    scrub_patterns: Option<Vec<String>>,
    #[garde(inner(custom(at_most(NOISE_REASONS.len())), inner(custom(noise_reason))))]
    keep_noise: Option<Vec<String>>,
    #[serde(deserialize_with = "present")]
    #[garde(inner(inner(custom(rules::url))))]
    user_link: Option<Option<String>>,
    #[serde(deserialize_with = "present")]
    #[garde(inner(inner(custom(rules::url))))]
    repository: Option<Option<String>>,
}

fn exact_origin(text: &str, (): &()) -> garde::Result {
    rules::origin(text, &()).and(check(!text.contains('*'), "must name one host, without *"))
}

fn noise_reason(text: &str, (): &()) -> garde::Result {
    check(NOISE_REASONS.contains(&text), &format!("must be one of {}", NOISE_REASONS.join(", ")))
}

impl ProjectChange {
    fn apply(self, project: &mut Project) {
        fn set<T>(field: &mut T, value: Option<T>) {
            if let Some(value) = value {
                *field = value;
            }
        }
        let origins = |list: Vec<String>| list.iter().filter_map(|origin| as_origin(origin)).collect();
        let trimmed = |text: String| text.trim().to_owned();
        let (ours, theirs) = (&mut project.settings, self.settings);
        set(&mut project.name, self.name.map(trimmed));
        set(&mut ours.allowed_origins, theirs.allowed_origins.map(origins));
        set(&mut ours.script_origins, theirs.script_origins.map(origins));
        set(&mut ours.ignore_patterns, theirs.ignore_patterns);
        set(&mut ours.scrub_patterns, theirs.scrub_patterns);
        set(&mut ours.keep_noise, theirs.keep_noise);
        set(&mut ours.user_link, theirs.user_link.map(|link| link.map(trimmed)));
        set(&mut ours.repository, theirs.repository.map(|link| link.map(trimmed)));
    }
}

async fn save(
    manager: Manager,
    base: BaseUrl,
    change: impl FnOnce(&mut Db, i64) -> vitalfew_store::Result<Project> + Send + 'static,
) -> Result<Json<ProjectReply>> {
    let id = manager.project.id;
    let project = manager.app.projects.change(move |db| change(db, id)).await?;
    manager.app.evidence.wake();
    Ok(Json(ProjectReply::new(&project, &base, &manager.caller)))
}

/// Change a project's name or settings
#[utoipa::path(patch, path = "/projects/{slug}", tag = "projects", request_body = ProjectChange,
    responses((status = 200, body = ProjectReply)))]
async fn change_project(
    manager: Manager,
    base: BaseUrl,
    Valid(change): Valid<ProjectChange>,
) -> Result<Json<ProjectReply>> {
    save(manager, base, |db, id| db.change_project(id, |project| change.apply(project))).await
}

#[derive(Serialize, ToSchema)]
struct ScriptOrigins {
    listed: Vec<String>,
    /// Where failing scripts came from, most common first.
    seen: Vec<String>,
}

/// The origins that scripts are fetched from, and those that they could be
#[utoipa::path(get, path = "/projects/{slug}/script-origins", tag = "projects", responses((status = 200, body = ScriptOrigins)))]
async fn list_script_origins(manager: Manager) -> Result<Json<ScriptOrigins>> {
    let seen = manager.read(Db::script_origins_seen).await?;
    Ok(Json(ScriptOrigins { listed: manager.project.settings.script_origins.clone(), seen }))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct NewOrigin {
    #[garde(custom(exact_origin))]
    #[schema(required)]
    origin: String,
}

/// Let the collector fetch scripts from one more origin
#[utoipa::path(post, path = "/projects/{slug}/script-origins", tag = "projects", request_body = NewOrigin,
    responses((status = 200, body = ProjectReply)))]
async fn add_script_origin(
    manager: Manager,
    base: BaseUrl,
    Valid(new): Valid<NewOrigin>,
) -> Result<Json<ProjectReply>> {
    if manager.project.settings.script_origins.len() >= MOST_ENTRIES {
        return Err(crate::problem::Problem::Conflict(format!("a project lists at most {MOST_ENTRIES} origins")));
    }
    let origins = Vec::from_iter(as_origin(&new.origin));
    save(manager, base, |db, id| db.list_script_origins(id, origins)).await
}

/// Add a public key; the earlier ones work until they are revoked
#[utoipa::path(post, path = "/projects/{slug}/keys", tag = "projects", responses((status = 201, body = ProjectReply)))]
async fn add_key(manager: Manager, base: BaseUrl) -> Result<(StatusCode, Json<ProjectReply>)> {
    Ok((StatusCode::CREATED, save(manager, base, |db, id| db.add_key(id, &random_secret())).await?))
}

/// Revoke a public key
#[utoipa::path(delete, path = "/projects/{slug}/keys/{key}", tag = "projects", responses((status = 200, body = ProjectReply)))]
async fn revoke_key(manager: Manager, base: BaseUrl, PathId(key): PathId<String>) -> Result<Json<ProjectReply>> {
    save(manager, base, move |db, id| db.revoke_key(id, &key)).await
}
