//! Routes for supervisors and monitoring.

use axum::Router;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::IntoResponse;
use axum::routing::get;
use vitalfew_store::Db;

use crate::app::Shared;
use crate::auth::{Caller, bearer_token, is_token};
use crate::problem::{Problem, Result};

pub fn routes() -> Router<Shared> {
    Router::new().route("/healthz", get(async || "ok")).route("/readyz", get(ready)).route("/metrics", get(metrics))
}

async fn ready(State(app): State<Shared>) -> Result<&'static str> {
    app.store.check_writable().await?;
    Ok("ready")
}

async fn metrics(State(app): State<Shared>, headers: HeaderMap, caller: Result<Caller>) -> Result<impl IntoResponse> {
    if !bearer_token(&headers).is_some_and(|token| is_token(token, app.config.metrics_token.as_deref())) {
        caller?.require_owner()?;
    }
    let mut readings = vec![
        ("queue_bytes", "Reports waiting for the writer", app.store.queued_bytes() as i64),
        ("map_cache_bytes", "Memory held by parsed scripts and maps", app.evidence.cached_bytes() as i64),
    ];
    if let Ok(bytes) = app.store.read(Db::bytes_used).await {
        readings.push(("database_bytes", "Space that the database uses", bytes));
    }
    let text = app.metrics.render(&readings).map_err(Problem::internal)?;
    Ok(([("content-type", "application/openmetrics-text; version=1.0.0; charset=utf-8")], text))
}
