//! A release exists here once a report or a visit names it, so these calls are only acknowledged.

use axum::Json;
use axum::http::StatusCode;
use garde::Validate;
use serde::Deserialize;
use serde_json::{Value, json};
use vitalfew_store::Time;

use super::Sender;
use crate::validate::rules::filled;
use crate::validate::{PathId, Valid};

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
pub(super) struct NewRelease {
    #[garde(custom(filled(crate::limits::NAME_BYTES)))]
    version: String,
}

pub(super) async fn create(sender: Sender, Valid(new): Valid<NewRelease>) -> (StatusCode, Json<Value>) {
    (StatusCode::CREATED, echo(sender, PathId(new.version)).await)
}

pub(super) async fn echo(_: Sender, PathId(version): PathId<String>) -> Json<Value> {
    Json(json!({ "version": version, "dateCreated": Time::now(), "newGroups": 0, "projects": [] }))
}
