//! The JSON API. A handler is: authorise (by its first argument), query, typed reply.

mod account;
mod artifacts;
mod channels;
mod group;
mod group_query;
mod markdown;
mod members;
mod openapi;
mod project_settings;
mod projects;
mod ranking;
mod releases;
mod reports;
mod tokens;
mod triage;

use axum::Router;
use axum::routing::get;
use utoipa_axum::router::OpenApiRouter;

pub use group::GroupDetail;
pub use group_query::GroupQuery;
pub use markdown::{markdown, ticket_url};
pub use projects::{dsn, outcomes, script_tag};
pub use ranking::{csv_of, list};
pub use releases::ReleaseName;
pub use reports::{Paging, UserQuery, user_link};
pub use triage::apply;

use crate::app::Shared;
use crate::auth::Caller;

type Routes = OpenApiRouter<Shared>;

pub fn routes() -> Router<Shared> {
    let parts = [
        projects::routes(),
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
    ];
    let all = parts.into_iter().fold(Routes::new(), Routes::merge);
    let (router, description) = Routes::new().nest("/api/v1", all).split_for_parts();
    router.route("/api/v1/openapi.json", get(async move |_: Caller| axum::Json(openapi::complete(description))))
}
