//! A small broken shop that uses the real SDK. Its script is minified and has no map, as on most sites.

use std::sync::LazyLock;

use axum::Router;
use axum::extract::State;
use axum::response::{Html, Redirect};
use axum::routing::get;
use sha2::{Digest, Sha256};

use crate::app::{App, Shared};
use crate::auth::random_secret;
use crate::problem::{Problem, Result};
use crate::validate::rules::as_origin;

const NAME: &str = "Demo shop";
pub const SLUG: &str = "demo-shop";

const PAGE: &str = include_str!("../demo/index.html");
const STYLE: &str = include_str!("../demo/shop.css");
const SCRIPT: &str = include_str!("../demo/dist/shop.js");
static SCRIPT_NAME: LazyLock<String> = LazyLock::new(|| format!("shop.{:.10}.js", hex::encode(Sha256::digest(SCRIPT))));

pub fn routes() -> Router<Shared> {
    Router::new()
        .route("/demo", get(async || Redirect::to("demo/")))
        .route("/demo/", get(page))
        .route("/demo/shop.css", get(async || ([("content-type", "text/css")], STYLE)))
        .route(
            &format!("/demo/{}", *SCRIPT_NAME),
            get(async || ([("content-type", "text/javascript; charset=utf-8")], SCRIPT)),
        )
}

async fn page(State(app): State<Shared>) -> Result<Html<String>> {
    let project = app.projects.by_slug(SLUG).await?.ok_or(Problem::NotFound("demo project; restart the collector"))?;
    Ok(Html(PAGE.replace("{key}", project.key()).replace("{script}", &SCRIPT_NAME).replace("{slug}", SLUG)))
}

/// Makes the shop's project, and lets the collector fetch the shop's script from itself.
pub async fn prepare(app: &App) -> Result<()> {
    let origin = url::Url::parse(&app.url).map_err(Problem::internal)?.origin().ascii_serialization();
    let origins = [origin.replace("//127.0.0.1", "//localhost"), origin];
    let mut origins: Vec<String> = origins.iter().filter_map(|origin| as_origin(origin)).collect();
    origins.dedup();
    let prepared = app.projects.change(move |db| {
        let known = db.projects()?.into_iter().find(|project| project.slug == SLUG);
        let project = known.map_or_else(|| db.add_project(NAME, &random_secret()), Ok)?;
        db.change_project(project.id, |project| project.settings.script_origins = origins).map(drop)
    });
    prepared.await
}
