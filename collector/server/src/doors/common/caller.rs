//! Extractors that say who is asking. A handler names the right that it needs in its signature, and is not run without it.

use std::sync::Arc;

use axum::extract::{FromRef, FromRequestParts, RawPathParams};
use axum::http::HeaderMap;
use axum::http::request::Parts;

use super::app::App;
use super::problem::{Problem, Result};
use super::session;
use crate::basics::header::header_text;
use crate::services::access::{Access, AccessError, Allowed, Caller, Person};

pub fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header_text(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

impl FromRequestParts<App> for Caller {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        match bearer_token(&parts.headers) {
            Some(secret) => Ok(Arc::<Access>::from_ref(app).token_holder(secret.to_owned()).await?),
            None => Person::from_request_parts(parts, app).await.map(Self::Person),
        }
    }
}

impl FromRequestParts<App> for Person {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let session = session::secret(&parts.headers)
            .ok_or_else(|| Problem::Unauthorized("sign in, or send a bearer token".into()))?;
        if !parts.method.is_safe() {
            FromOwnPage::from_request_parts(parts, app).await?;
        }
        Ok(Arc::<Access>::from_ref(app).person(session).await?)
    }
}

/// Guards against forged requests: another site cannot make a browser send this header.
pub struct FromOwnPage;

impl FromRequestParts<App> for FromOwnPage {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let refusal = || Problem::Forbidden("a request without a token needs the header X-Requested-With".into());
        parts.headers.contains_key("x-requested-with").then_some(Self).ok_or_else(refusal)
    }
}

/// Marks a request whose reader would rather have figures two seconds old than wait behind a flood of reports.
#[derive(Clone)]
pub struct MayLag;

/// In the project that the path's `slug` names.
impl<const RIGHT: usize> FromRequestParts<App> for Allowed<RIGHT> {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let caller = Caller::from_request_parts(parts, app).await?;
        let path = RawPathParams::from_request_parts(parts, app).await.or(Err(AccessError::NoProject))?;
        let slug = path.iter().find(|(name, _)| *name == "slug").map_or("", |(_, slug)| slug);
        let mut allowed = Arc::<Access>::from_ref(app).allow(caller, slug).await?;
        allowed.may_lag = parts.extensions.get::<MayLag>().is_some();
        Ok(allowed)
    }
}
