//! The public routes. A project's key lets anyone write here, and read nothing.

use std::borrow::Cow;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Json, Router};
use utoipa::OpenApi;
use vitalfew_store::{Outcome, Time};

use super::pipeline::{Acknowledgement, Delivery, TOO_MANY_FROM_ADDRESS};
use crate::app::Shared;
use crate::decode::sentry::{self, Envelope};
use crate::decode::{self, Decoded, NativeReport, Ping};
use crate::http::{ClientAddress, header_text, query_value, read_body};
use crate::limits;
use crate::problem::{Problem, Result};
use crate::projects::LiveProject;

#[derive(OpenApi)]
#[openapi(paths(report, visit))]
pub struct IngestApi;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Reports,
    Ping,
    Envelope,
    SentryEvent,
}

pub fn routes() -> Router<Shared> {
    let mut router = Router::new()
        .route("/api/report", post(report).options(preflight))
        .route("/api/visit", post(visit).options(preflight));
    for (name, format) in
        [("envelope", Format::Envelope), ("store", Format::SentryEvent), ("security", Format::Reports)]
    {
        let handler = post(async move |State(app): State<Shared>, request| for_sentry(app, request, format).await);
        let handler = handler.options(preflight);
        router = router
            .route(&format!("/api/{{id}}/{name}/"), handler.clone())
            .route(&format!("/api/{{id}}/{name}"), handler);
    }
    router
}

/// Send one report, or an array of them
#[utoipa::path(post, path = "/api/report", tag = "ingest", security(()), request_body = NativeReport,
    params(("key" = Option<String>, Query, description = "The project's public key")),
    responses((status = 202, description = "Committed to disk", body = Acknowledgement)))]
async fn report(State(app): State<Shared>, request: Request) -> Response {
    acknowledge(receive(&app, request, Format::Reports).await)
}

/// Count a visit, for error-free rates
#[utoipa::path(post, path = "/api/visit", tag = "ingest", security(()), request_body = Ping,
    params(("key" = Option<String>, Query, description = "The project's public key")),
    responses((status = 202, description = "Committed to disk", body = Acknowledgement)))]
async fn visit(State(app): State<Shared>, request: Request) -> Response {
    acknowledge(receive(&app, request, Format::Ping).await)
}

fn acknowledge(received: Result<Received>) -> Response {
    for_any_origin(received.map(|received| (StatusCode::ACCEPTED, Json(received.acknowledgement))))
}

async fn for_sentry(app: Shared, request: Request, format: Format) -> Response {
    #[derive(serde::Serialize)]
    struct Reply {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<String>,
    }
    for_any_origin(receive(&app, request, format).await.map(|received| Json(Reply { id: received.first_id })))
}

async fn preflight() -> Response {
    for_any_origin((
        StatusCode::NO_CONTENT,
        [
            ("access-control-allow-methods", "POST"),
            ("access-control-allow-headers", "*"),
            ("access-control-max-age", "86400"),
        ],
    ))
}

fn for_any_origin(reply: impl IntoResponse) -> Response {
    let mut response = reply.into_response();
    let exposed = (!response.status().is_success()).then_some("retry-after, x-sentry-rate-limits");
    let headers = response.headers_mut();
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    headers.extend(exposed.map(|names| (header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(names))));
    response
}

struct Received {
    acknowledgement: Acknowledgement,
    first_id: Option<String>,
}

async fn receive(app: &Shared, request: Request, format: Format) -> Result<Received> {
    let (parts, body) = request.into_parts();
    let address = ClientAddress::of(&parts, app);
    let mut project = None;
    let (decoded, _held) = match read(app, &parts, body, format, address, &mut project).await {
        Ok(read) => read,
        Err(problem) => {
            let _ = app.intake.by_address.take(&address, 1, TOO_MANY_FROM_ADDRESS);
            if format != Format::Ping {
                let (outcome, reason) = account_for(&problem);
                app.count(project.map_or(super::NO_PROJECT, |project| project.id), outcome, reason, 1);
            }
            return Err(problem);
        }
    };
    let project = project.ok_or(Problem::Internal)?;
    let first_id = decoded.reports.first().filter(|_| format != Format::Reports).and_then(|report| report.id.clone());
    let delivery = Delivery { app, project: &project, address, user_agent: header_text(&parts.headers, "user-agent") };
    Ok(Received { acknowledgement: delivery.accept(decoded).await?, first_id })
}

/// Reads and decodes a request. `project` is set as early as it is known, so that a refusal is counted there.
async fn read<'a>(
    app: &'a Shared,
    parts: &Parts,
    body: Body,
    format: Format,
    address: ClientAddress,
    project: &mut Option<Arc<LiveProject>>,
) -> Result<(Decoded, impl Sized + use<'a>)> {
    let key = key_of(parts);
    if key.is_some() || format != Format::Envelope {
        check_origin(parts, project.insert(find_project(app, key.as_deref()).await?))?;
    }
    app.intake.by_address.take(&address, 0, TOO_MANY_FROM_ADDRESS)?;
    let (bytes, held) = read_body(&app.body_memory, &parts.headers, body, limits::BODY).await?;
    let now = Time::now();
    let decoded = match format {
        Format::Reports => decode_reports(parts, &bytes, now)?,
        Format::Ping => decode::ping(&bytes, now)?,
        Format::SentryEvent => sentry::store(&bytes, now)?,
        Format::Envelope => {
            let envelope = Envelope::parse(&bytes)?;
            if project.is_none() {
                let key = envelope.key().ok_or(Problem::Unauthorized("the request has no sentry_key and no dsn"))?;
                check_origin(parts, project.insert(find_project(app, Some(&key)).await?))?;
            }
            envelope.decode(now)
        }
    };
    Ok((decoded, held))
}

fn decode_reports(parts: &Parts, bytes: &[u8], now: Time) -> Result<Decoded> {
    const REPORTING_API: &str = "application/reports+json";
    let content_type = header_text(&parts.headers, "content-type").unwrap_or_default();
    if !content_type.starts_with(REPORTING_API) && !content_type.starts_with("application/csp-report") {
        return decode::reports(bytes, content_type, now);
    }
    // A browser knows no release, so the address that it was given may name one.
    let named = |names: [&str; 2]| names.into_iter().find_map(|name| query_value(&parts.uri, name));
    let (release, environment) = (named(["release", "sentry_release"]), named(["environment", "sentry_environment"]));
    let mut decoded = decode::reports(bytes, REPORTING_API, now)?;
    for report in &mut decoded.reports {
        report.fault.release = release.as_deref().map(str::to_owned);
        report.environment = environment.as_deref().map(str::to_owned);
    }
    Ok(decoded)
}

fn key_of(parts: &Parts) -> Option<Cow<'_, str>> {
    query_value(&parts.uri, "key").or_else(|| query_value(&parts.uri, "sentry_key")).or_else(|| {
        let auth = ["x-sentry-auth", "authorization"].into_iter().find_map(|name| header_text(&parts.headers, name))?;
        auth.split([' ', ',']).find_map(|part| part.strip_prefix("sentry_key=")).map(Cow::Borrowed)
    })
}

async fn find_project(app: &Shared, key: Option<&str>) -> Result<Arc<LiveProject>> {
    match key {
        Some(key) => app.projects.by_key(key).await?.ok_or(Problem::Unauthorized("no project has this key")),
        None => app.projects.sole().await?.ok_or(Problem::Unauthorized("add ?key=… with the project's key")),
    }
}

/// Only browsers send `Origin`, so this keeps out copied pages and not scripts.
fn check_origin(parts: &Parts, project: &LiveProject) -> Result<()> {
    let allowed = &project.settings.allowed_origins;
    let Some(origin) = header_text(&parts.headers, "origin").filter(|_| !allowed.is_empty()) else { return Ok(()) };
    let covers = |pattern: &String| match pattern.split_once("*.") {
        Some((scheme, domain)) => {
            origin.strip_prefix(scheme).and_then(|host| host.strip_suffix(domain)).is_some_and(|sub| sub.ends_with('.'))
        }
        None => pattern == origin,
    };
    if allowed.iter().any(covers) {
        Ok(())
    } else {
        Err(Problem::Forbidden("this origin is not among the project's allowed origins".into()))
    }
}

fn account_for(problem: &Problem) -> (Outcome, &'static str) {
    match problem {
        Problem::Limited { .. } => (Outcome::Limited, "address"),
        Problem::Unavailable(_) | Problem::Internal => (Outcome::Limited, "unavailable"),
        Problem::Unauthorized(_) => (Outcome::Invalid, "key"),
        Problem::Forbidden(_) => (Outcome::Invalid, "origin"),
        Problem::TooLarge(_) => (Outcome::Invalid, "too_large"),
        Problem::TooSlow(_) => (Outcome::Invalid, "too_slow"),
        Problem::Invalid(_) => (Outcome::Invalid, "fields"),
        _ => (Outcome::Invalid, "unreadable"),
    }
}
