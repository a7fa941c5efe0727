//! Every refusal, and its one mapping to HTTP (RFC 9457).

use std::collections::BTreeMap;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use vitalfew_store::Error as StoreError;

pub type Result<T, E = Problem> = std::result::Result<T, E>;

/// Messages by field name.
pub type FieldErrors = BTreeMap<String, Vec<String>>;

const RETRY_SOON: u64 = 5;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Problem {
    /// The body cannot be read at all.
    #[error("the body {0}")]
    Malformed(String),
    #[error("{}", describe(.0))]
    Invalid(FieldErrors),
    #[error("{0}")]
    Unauthorized(&'static str),
    #[error("{0}")]
    Forbidden(String),
    #[error("there is no such {0}")]
    NotFound(&'static str),
    #[error("this route does not take that method")]
    WrongMethod,
    #[error("the body did not arrive within {0} seconds")]
    TooSlow(u64),
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    UnsupportedEncoding(String),
    #[error("{what}; try again in {seconds} s")]
    Limited { what: &'static str, seconds: u64 },
    #[error("{0}")]
    Upstream(String),
    #[error("{0}")]
    Unavailable(&'static str),
    #[error("the collector failed; its log has the cause")]
    Internal,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub struct ProblemBody {
    #[serde(rename = "type")]
    kind: &'static str,
    title: &'static str,
    status: u16,
    detail: String,
    /// In a 400 or 422: what is wrong, by field.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<BTreeMap<String, Vec<String>>>)]
    errors: Option<FieldErrors>,
}

/// Rides on a refusal's response, so that pages can show it as a page.
#[derive(Clone)]
pub struct Detail(pub String);

fn describe(errors: &FieldErrors) -> String {
    let each = errors.iter().take(10).map(|(field, messages)| format!("{field}: {}", messages.join(", and ")));
    each.collect::<Vec<_>>().join("; ")
}

impl Problem {
    pub fn field(name: &str, message: impl Into<String>) -> Self {
        Self::Invalid(FieldErrors::from([(name.to_owned(), vec![message.into()])]))
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::Internal
    }

    pub fn status(&self) -> StatusCode {
        match self {
            Self::Malformed(_) => StatusCode::BAD_REQUEST,
            Self::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Self::Unauthorized(_) => StatusCode::UNAUTHORIZED,
            Self::Forbidden(_) => StatusCode::FORBIDDEN,
            Self::NotFound(_) => StatusCode::NOT_FOUND,
            Self::WrongMethod => StatusCode::METHOD_NOT_ALLOWED,
            Self::TooSlow(_) => StatusCode::REQUEST_TIMEOUT,
            Self::Conflict(_) => StatusCode::CONFLICT,
            Self::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::UnsupportedEncoding(_) => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Self::Limited { .. } => StatusCode::TOO_MANY_REQUESTS,
            Self::Upstream(_) => StatusCode::BAD_GATEWAY,
            Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }

    pub fn into_errors(self) -> Option<FieldErrors> {
        match self {
            Self::Malformed(message) => Some(FieldErrors::from([("body".to_owned(), vec![message])])),
            Self::Invalid(errors) => Some(errors),
            _ => None,
        }
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::Limited { seconds, .. } => {
                vec![("retry-after", seconds.to_string()), ("x-sentry-rate-limits", format!("{seconds}::key"))]
            }
            Self::Unavailable(_) => vec![("retry-after", RETRY_SOON.to_string())],
            Self::Unauthorized(_) => vec![("www-authenticate", "Bearer".into())],
            _ => Vec::new(),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let (status, headers, detail) = (self.status(), self.headers(), self.to_string());
        let copy = axum::Extension(Detail(detail.clone()));
        let title = status.canonical_reason().unwrap_or_default();
        let body =
            ProblemBody { kind: "about:blank", title, status: status.as_u16(), detail, errors: self.into_errors() };
        let mut response = (status, axum::response::AppendHeaders(headers), copy, axum::Json(body)).into_response();
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static("application/problem+json"));
        response
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::NotFound(what) => Self::NotFound(what),
            StoreError::Conflict(message) => Self::Conflict(message),
            StoreError::Overloaded => Self::Unavailable("too many reports are waiting to be written"),
            StoreError::Unavailable(_) => Self::Unavailable("the database is full, locked or out of reach"),
            StoreError::TooNew { .. } | StoreError::Unwritable { .. } | StoreError::Internal(_) => {
                Self::internal(error)
            }
        }
    }
}

impl From<tokio::task::JoinError> for Problem {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::internal(error)
    }
}
