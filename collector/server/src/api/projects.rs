use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{Choices, Db, OutcomeCount, Project, Right, Settings, Time};

use super::{GroupQuery, Routes};
use crate::app::Shared;
use crate::auth::{Caller, Manager, Reader, random_secret};
use crate::http::BaseUrl;
use crate::ingest::NO_PROJECT;
use crate::problem::Result;
use crate::validate::rules::filled;
use crate::validate::{Valid, ValidQuery};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_projects, create_project))
        .routes(routes!(get_project, delete_project))
        .routes(routes!(get_choices))
        .routes(routes!(list_outcomes))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Project)]
pub(super) struct ProjectReply {
    id: i64,
    slug: String,
    name: String,
    /// The newest public key.
    key: String,
    keys: Vec<String>,
    dsn: String,
    script_tag: String,
    /// Only for those who may manage the project.
    settings: Option<Settings>,
}

impl ProjectReply {
    pub fn new(project: &Project, base: &BaseUrl, caller: &Caller) -> Self {
        Self {
            id: project.id,
            slug: project.slug.clone(),
            name: project.name.clone(),
            key: project.key().to_owned(),
            keys: project.keys.clone(),
            dsn: dsn(&base.0, project),
            script_tag: script_tag(&base.0, project),
            settings: caller.rights(project.id).contains(&Right::Manage).then(|| project.settings.clone()),
        }
    }
}

pub fn dsn(base: &str, project: &Project) -> String {
    format!("{}/{}", base.replacen("://", &format!("://{}@", project.key()), 1), project.id)
}

pub fn script_tag(base: &str, project: &Project) -> String {
    format!(r#"<script src="{base}/sdk.js" data-key="{}" crossorigin></script>"#, project.key())
}

#[derive(Serialize, ToSchema)]
struct ProjectList {
    projects: Vec<ProjectReply>,
}

/// List the projects that the caller can reach
#[utoipa::path(get, path = "/projects", tag = "projects", responses((status = 200, body = ProjectList)))]
async fn list_projects(caller: Caller, State(app): State<Shared>, base: BaseUrl) -> Result<Json<ProjectList>> {
    let projects =
        caller.projects(&app).await?.iter().map(|project| ProjectReply::new(project, &base, &caller)).collect();
    Ok(Json(ProjectList { projects }))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct NewProject {
    #[garde(custom(filled(100)))]
    #[schema(required)]
    name: String,
}

/// Add a project (owner only)
#[utoipa::path(post, path = "/projects", tag = "projects", request_body = NewProject,
    responses((status = 201, body = ProjectReply)))]
async fn create_project(
    caller: Caller,
    State(app): State<Shared>,
    base: BaseUrl,
    body: Result<Valid<NewProject>>,
) -> Result<(StatusCode, Json<ProjectReply>)> {
    caller.require_owner()?;
    let name = body?.0.name;
    let project = app.projects.change(move |db| db.add_project(name.trim(), &random_secret())).await?;
    Ok((StatusCode::CREATED, Json(ProjectReply::new(&project, &base, &caller))))
}

/// Read a project
#[utoipa::path(get, path = "/projects/{slug}", tag = "projects", responses((status = 200, body = ProjectReply)))]
async fn get_project(reader: Reader, base: BaseUrl) -> Result<Json<ProjectReply>> {
    Ok(Json(ProjectReply::new(&reader.read(Db::project).await?, &base, &reader.caller)))
}

/// Delete a project and all that it holds
#[utoipa::path(delete, path = "/projects/{slug}", tag = "projects", responses((status = 204)))]
async fn delete_project(manager: Manager) -> Result<StatusCode> {
    let id = manager.project.id;
    manager.app.projects.change(move |db| db.delete_project(id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// List the values to filter by
#[utoipa::path(get, path = "/projects/{slug}/choices", tag = "projects", responses((status = 200, body = Choices)))]
async fn get_choices(reader: Reader) -> Result<Json<Choices>> {
    reader.read(Db::choices).await.map(Json)
}

#[derive(Serialize, ToSchema)]
pub struct OutcomeList {
    pub outcomes: Vec<OutcomeCount>,
    /// Requests that named no project. Only the owner gets them.
    pub unclaimed: Vec<OutcomeCount>,
}

/// Account for every report received, from the start of the day (UTC) in which the period begins
#[utoipa::path(get, path = "/projects/{slug}/outcomes", tag = "projects",
    params(("period" = Option<String>, Query, description = "Such as `7d`"), ("since" = Option<String>, Query)),
    responses((status = 200, body = OutcomeList)))]
async fn list_outcomes(reader: Reader, ValidQuery(query): ValidQuery<GroupQuery>) -> Result<Json<OutcomeList>> {
    outcomes(&reader, &query).await.map(Json)
}

pub async fn outcomes(reader: &Reader, query: &GroupQuery) -> Result<OutcomeList> {
    let (since, is_owner) = (query.filter(Time::now()).period.since.unwrap_or_default(), reader.caller.is_owner());
    let list = reader.read(move |db, project| {
        let unclaimed = if is_owner { db.outcomes(NO_PROJECT, since)? } else { Vec::new() };
        Ok(OutcomeList { outcomes: db.outcomes(project, since)?, unclaimed })
    });
    list.await
}
