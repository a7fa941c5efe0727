//! The public routes. A project's key lets anyone write here, and read nothing.

use std::borrow::Cow;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{FromRef, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Json, Router};
use utoipa::OpenApi;
use vitalfew_store::{Outcome, Time};

use super::common::{App, BodyMemory, Problem, Result, Site, query_value, read_body};
use crate::basics::address::ClientAddress;
use crate::basics::bad_input::BadInput;
use crate::basics::header::header_text;
use crate::basics::limits;
use crate::services::decode::{
    Decoded, Envelope, NativeReport, Ping, decode_ping, decode_reports, decode_sentry_event, sift_envelope,
};
use crate::services::intake::{Acknowledgement, Delivery, Intake, check_origin, check_pages};
use crate::services::projects::LiveProject;

#[derive(OpenApi)]
#[openapi(paths(report, visit))]
struct Described;

pub fn description() -> utoipa::openapi::OpenApi {
    Described::openapi()
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Reports,
    Ping,
    Envelope,
    SentryEvent,
}

/// These routes' own state, so that a request clones one pointer.
struct Door {
    intake: Arc<Intake>,
    site: Arc<Site>,
    memory: Arc<BodyMemory>,
}

pub fn routes(app: &App) -> Router<App> {
    let mut router = Router::new()
        .route("/api/report", post(report).options(preflight))
        .route("/api/visit", post(visit).options(preflight));
    for (name, format) in
        [("envelope", Format::Envelope), ("store", Format::SentryEvent), ("security", Format::Reports)]
    {
        let handler = post(async move |State(door): State<Arc<Door>>, request| for_sentry(door, request, format).await);
        let handler = handler.options(preflight);
        router = router
            .route(&format!("/api/{{id}}/{name}/"), handler.clone())
            .route(&format!("/api/{{id}}/{name}"), handler);
    }
    let door = Door { intake: FromRef::from_ref(app), site: FromRef::from_ref(app), memory: FromRef::from_ref(app) };
    router.with_state(Arc::new(door))
}

/// Send one report, an array of them, or one a line
#[utoipa::path(post, path = "/api/report", tag = "ingest", security(()), request_body = NativeReport,
    params(("key" = Option<String>, Query, description = "The project's public key")),
    responses((status = 202, description = "Committed to disk", body = Acknowledgement)))]
async fn report(State(door): State<Arc<Door>>, request: Request) -> Response {
    acknowledge(receive(&door, request, Format::Reports).await)
}

/// Count a visit, for error-free rates
#[utoipa::path(post, path = "/api/visit", tag = "ingest", security(()), request_body = Ping,
    params(("key" = Option<String>, Query, description = "The project's public key")),
    responses((status = 202, description = "Committed to disk", body = Acknowledgement)))]
async fn visit(State(door): State<Arc<Door>>, request: Request) -> Response {
    acknowledge(receive(&door, request, Format::Ping).await)
}

fn acknowledge(received: Result<Received>) -> Response {
    for_any_origin(received.map(|received| (StatusCode::ACCEPTED, Json(received.acknowledgement))))
}

async fn for_sentry(door: Arc<Door>, request: Request, format: Format) -> Response {
    #[derive(serde::Serialize)]
    struct Reply {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<String>,
    }
    for_any_origin(receive(&door, request, format).await.map(|received| Json(Reply { id: received.first_id })))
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

async fn receive(door: &Door, request: Request, format: Format) -> Result<Received> {
    let (parts, body) = request.into_parts();
    let address = door.site.client_address(&parts);
    let mut project = None;
    let (decoded, _held) = match read(door, &parts, body, format, address, &mut project).await {
        Ok(read) => read,
        Err(problem) => {
            let _ = door.intake.charge(address, 1);
            if format != Format::Ping {
                let (outcome, reason) = account_for(&problem);
                door.intake.count_unread(project.map(|project| project.id), outcome, reason);
            }
            return Err(problem);
        }
    };
    let project = project.ok_or(Problem::Internal)?;
    let first_id = decoded.reports.first().filter(|_| format != Format::Reports).and_then(|report| report.id.clone());
    let user_agent = header_text(&parts.headers, "user-agent").map(str::to_owned);
    // The headers keep the connection's whole buffer alive, which need not wait for the commit.
    drop(parts);
    let delivery = Delivery { intake: &door.intake, project: &project, address, user_agent: user_agent.as_deref() };
    Ok(Received { acknowledgement: delivery.accept(decoded).await?, first_id })
}

/// Reads and decodes a request. `project` is set as early as it is known, so that a refusal is counted there.
async fn read<'a>(
    door: &'a Door,
    parts: &Parts,
    body: Body,
    format: Format,
    address: ClientAddress,
    project: &mut Option<Arc<LiveProject>>,
) -> Result<(Decoded, impl Sized + use<'a>)> {
    let (key, origin) = (key_of(parts), header_text(&parts.headers, "origin"));
    if key.is_some() || format != Format::Envelope {
        check_origin(origin, project.insert(door.intake.project(key.as_deref()).await?))?;
    }
    door.intake.charge(address, 0)?;
    let (bytes, held) = match format {
        Format::Envelope => door.memory.read_sifted(&parts.headers, body, sift_envelope).await?,
        _ => read_body(&door.memory, &parts.headers, body, limits::BODY).await?,
    };
    let_others_be_read().await;
    let now = Time::now();
    let mut decoded = match format {
        Format::Reports => reports_of(parts, &bytes, now)?,
        Format::Ping => decode_ping(&bytes, now)?,
        Format::SentryEvent => decode_sentry_event(&bytes, now)?,
        Format::Envelope => {
            let envelope = Envelope::parse(&bytes)?;
            if project.is_none() {
                let key = envelope
                    .key()
                    .ok_or_else(|| Problem::Unauthorized("the request has no sentry_key and no dsn".into()))?;
                check_origin(origin, project.insert(door.intake.project(Some(&key)).await?))?;
            }
            envelope.decode(now)
        }
    };
    check_pages(origin, project.as_ref().ok_or(Problem::Internal)?, &mut decoded)?;
    Ok((decoded, held))
}

/// Bodies are then decoded back to back, while that code is in the processor's cache, which saves a twentieth under load.
async fn let_others_be_read() {
    // hyper polls a handler twice in one turn.
    for _ in 0..2 {
        tokio::task::yield_now().await;
    }
}

fn reports_of(parts: &Parts, bytes: &[u8], now: Time) -> Result<Decoded> {
    const REPORTING_API: &str = "application/reports+json";
    let content_type = header_text(&parts.headers, "content-type").unwrap_or_default();
    if !content_type.starts_with(REPORTING_API) && !content_type.starts_with("application/csp-report") {
        return Ok(decode_reports(bytes, content_type, now)?);
    }
    // A browser knows no release, so the address that it was given may name one.
    let named = |names: [&str; 2]| names.into_iter().find_map(|name| query_value(&parts.uri, name));
    let (release, environment) = (named(["release", "sentry_release"]), named(["environment", "sentry_environment"]));
    let mut decoded = decode_reports(bytes, REPORTING_API, now)?;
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

fn account_for(problem: &Problem) -> (Outcome, &'static str) {
    match problem {
        Problem::Limited(_) => (Outcome::Limited, "address"),
        Problem::Unavailable(_) | Problem::Internal => (Outcome::Limited, "unavailable"),
        Problem::Unauthorized(_) => (Outcome::Invalid, "key"),
        Problem::Forbidden(_) => (Outcome::Invalid, "origin"),
        Problem::Input(BadInput::TooLarge(_)) => (Outcome::Invalid, "too_large"),
        Problem::TooSlow(_) => (Outcome::Invalid, "too_slow"),
        Problem::Input(BadInput::Invalid(_)) => (Outcome::Invalid, "fields"),
        _ => (Outcome::Invalid, "unreadable"),
    }
}
