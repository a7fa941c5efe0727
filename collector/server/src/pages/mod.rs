//! The dashboard's routes: each reads what a page shows, and the dashboard crate renders it.

mod access;
mod group;
mod layout;
mod project;
mod ranking;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{StatusCode, Uri};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use vitalfew_dashboard::{Address, ErrorPage, Template};

use crate::app::Shared;
use crate::auth::MayLag;
use crate::problem::{Detail, Problem, Result};

pub fn routes(app: &Shared) -> Router<Shared> {
    Router::new()
        .route("/", get(access::start))
        .route("/sign-in", get(access::sign_in))
        .route("/sign-in/{secret}", get(access::use_link).head(async || StatusCode::NO_CONTENT))
        .route("/invitation/{secret}", get(access::invitation))
        .route("/account", get(access::account))
        .route("/projects", get(ranking::projects))
        .route("/p/{slug}", get(ranking::ranking))
        .route("/p/{slug}/groups/{id}", get(group::group))
        .route("/p/{slug}/releases", get(project::releases))
        .route("/p/{slug}/release", get(project::release))
        .route("/p/{slug}/user", get(project::user))
        .route("/p/{slug}/intake", get(project::intake))
        .route("/p/{slug}/settings", get(project::settings))
        .fallback(async || Problem::NotFound("address"))
        .layer(axum::Extension(MayLag))
        .layer(from_fn_with_state(app.clone(), refusals_as_pages))
}

fn render(page: impl Template) -> Result<Response> {
    page.render().map(|html| Html(html).into_response()).map_err(Problem::internal)
}

async fn refusals_as_pages(State(app): State<Shared>, uri: Uri, request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    let detail = response.extensions_mut().remove::<Detail>().filter(|_| !uri.path().starts_with("/api/"));
    let (Some(Detail(detail)), status) = (detail, response.status()) else { return response };
    if status == StatusCode::UNAUTHORIZED {
        let wanted = uri.path_and_query().map_or("", |wanted| wanted.as_str().trim_start_matches('/'));
        let sign_in = Address::new(format!("{}sign-in", app.base_path()), "");
        return Redirect::to(&if wanted.is_empty() { sign_in } else { sign_in.with("next", wanted) }.to_string())
            .into_response();
    }
    let title = match status {
        StatusCode::NOT_FOUND => "Nothing is here",
        StatusCode::FORBIDDEN => "Your role does not allow this",
        _ if status.is_server_error() => "The collector cannot show this now",
        _ => "This address cannot be used",
    };
    (status, render(ErrorPage { layout: layout::outer(&app, &uri, None), title, detail })).into_response()
}
