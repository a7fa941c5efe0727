use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use bytes::Bytes;
use utoipa_axum::router::OpenApiRouter;

use super::{
    account, accounts, artifacts, channels, group, members, openapi, outcomes, project_settings, projects, ranking,
    releases, reports, tokens, triage,
};
use crate::doors::common::App;
use crate::services::access::Caller;

/// `others` describes routes outside this door that `openapi.json` lists too.
pub fn routes(others: utoipa::openapi::OpenApi) -> Router<App> {
    let parts = [
        projects::routes(),
        outcomes::routes(),
        project_settings::routes(),
        ranking::routes(),
        group::routes(),
        triage::routes(),
        reports::routes(),
        releases::routes(),
        artifacts::routes(),
        channels::routes(),
        members::routes(),
        tokens::routes(),
        account::routes(),
        accounts::routes(),
    ];
    let all = parts.into_iter().fold(OpenApiRouter::new(), OpenApiRouter::merge);
    let (router, description) = OpenApiRouter::new().nest("/api/v1", all).split_for_parts();
    // Kept as text, since the router clones its handlers, and the description's tree is large.
    let text = Bytes::from(openapi::complete(others, description).to_string());
    router.route("/api/v1/openapi.json", get(async move |_: Caller| ([(CONTENT_TYPE, "application/json")], text)))
}
