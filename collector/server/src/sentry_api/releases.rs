//! A release exists here once a report or a visit names it, so calls that would change one are only acknowledged.

use axum::Json;
use axum::extract::RawPathParams;
use axum::http::StatusCode;
use garde::Validate;
use serde::Deserialize;
use serde_json::{Value, json};
use vitalfew_store::{Right, Time};

use super::{Sender, organization};
use crate::limits::NAME_BYTES;
use crate::problem::{Problem, Result};
use crate::validate::rules::filled;
use crate::validate::{PathId, Text, Valid};

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
pub(super) struct NewRelease {
    #[garde(custom(filled(NAME_BYTES)))]
    version: String,
    #[garde(length(max = super::PROJECTS_PER_CALL))]
    projects: Vec<Text>,
}

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
pub(super) struct NewDeploy {
    #[garde(custom(filled(NAME_BYTES)))]
    environment: String,
}

fn release(version: &str, created: Time, projects: &[Value]) -> Value {
    json!({ "version": version, "shortVersion": version, "dateCreated": created, "newGroups": 0, "projects": projects })
}

pub(super) async fn create(sender: Sender, Valid(new): Valid<NewRelease>) -> Result<(StatusCode, Json<Value>)> {
    let projects = sender.named_projects(&new.projects).await?;
    let projects: Vec<Value> = projects.iter().map(|project| organization::summary(project)).collect();
    Ok((StatusCode::CREATED, Json(release(&new.version, Time::now(), &projects))))
}

pub(super) async fn echo(_: Sender, PathId(version): PathId<String>) -> Json<Value> {
    Json(release(&version, Time::now(), &[]))
}

pub(super) async fn list(sender: Sender, path: RawPathParams) -> Result<Json<Vec<Value>>> {
    let projects = match path.iter().find(|(name, _)| *name == "project") {
        Some((_, name)) => vec![sender.project(name).await?],
        None => sender.projects().await?,
    };
    let mut listed = Vec::new();
    for project in projects {
        let id = sender.caller.project(&sender.app, &project.slug, Right::Read).await?.id;
        let releases = sender.app.read_fresh(id, move |db| db.releases(id)).await?;
        let owner = [organization::summary(&project)];
        listed.extend(releases.iter().map(|one| release(&one.name, one.first_seen, &owner)));
    }
    Ok(Json(listed))
}

pub(super) async fn previous(_: Sender) -> Problem {
    Problem::NotFound("release with commits")
}

pub(super) async fn deploy(_: Sender, Valid(new): Valid<NewDeploy>) -> (StatusCode, Json<Value>) {
    (StatusCode::CREATED, Json(json!({ "id": "0", "environment": new.environment, "dateFinished": Time::now() })))
}
