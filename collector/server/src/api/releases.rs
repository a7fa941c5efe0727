use axum::Json;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;
use vitalfew_store::{Db, Release, ReleaseChanges};

use super::Routes;
use crate::auth::Reader;
use crate::problem::Result;
use crate::validate::ValidQuery;
use crate::validate::rules::filled;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_releases)).routes(routes!(get_release))
}

#[derive(Serialize, ToSchema)]
struct ReleaseList {
    releases: Vec<Release>,
}

/// The latest 100 releases, newest first
#[utoipa::path(get, path = "/projects/{slug}/releases", tag = "releases", responses((status = 200, body = ReleaseList)))]
async fn list_releases(reader: Reader) -> Result<Json<ReleaseList>> {
    Ok(Json(ReleaseList { releases: reader.read(Db::releases).await? }))
}

/// In the query, since a release's name may hold a slash.
#[derive(Default, Deserialize, Validate, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct ReleaseName {
    #[garde(custom(filled(crate::limits::NAME_BYTES)))]
    #[param(required = true)]
    pub name: String,
}

/// A release beside the one before: its new, regressed and gone groups
#[utoipa::path(get, path = "/projects/{slug}/release", tag = "releases", params(ReleaseName),
    responses((status = 200, body = ReleaseChanges)))]
async fn get_release(reader: Reader, ValidQuery(release): ValidQuery<ReleaseName>) -> Result<Json<ReleaseChanges>> {
    reader.read(move |db, project| db.release_changes(project, &release.name)).await.map(Json)
}
