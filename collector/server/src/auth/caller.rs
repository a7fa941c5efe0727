use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::HeaderMap;
use axum::http::request::Parts;
use vitalfew_store::{Account, PassKind, Right, Role, Token};

use super::{is_token, session};
use crate::app::{App, Shared};
use crate::http::header_text;
use crate::problem::{Problem, Result};
use crate::projects::LiveProject;

#[derive(Clone)]
pub enum Caller {
    /// The holder of `--admin-token`.
    Admin,
    Token(Token),
    Person(Person),
}

/// Someone who is signed in.
#[derive(Clone)]
pub struct Person {
    pub account: Account,
    pub session: String,
    /// They came by a sign-in link, so they may not know their password.
    pub by_link: bool,
    roles: Vec<(i64, Role)>,
}

pub fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header_text(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

impl Caller {
    /// How a group's history names them.
    pub fn name(&self) -> String {
        match self {
            Self::Admin => "The admin token".into(),
            Self::Token(token) => format!("The token “{}”", token.name),
            Self::Person(person) => person.account.name.clone(),
        }
    }

    pub fn is_owner(&self) -> bool {
        match self {
            Self::Admin => true,
            Self::Token(_) => false,
            Self::Person(person) => person.account.owner,
        }
    }

    pub fn require_owner(&self) -> Result<()> {
        if self.is_owner() {
            Ok(())
        } else {
            Err(Problem::Forbidden("only the installation's owner may do this".into()))
        }
    }

    pub fn rights(&self, project: i64) -> &[Right] {
        match self {
            _ if self.is_owner() => Right::ALL,
            Self::Token(token) if token.project == project => &token.scopes,
            Self::Person(person) => {
                person.roles.iter().find(|(id, _)| *id == project).map_or(&[], |(_, role)| role.rights())
            }
            _ => &[],
        }
    }

    /// The projects in which they have any right.
    pub async fn projects(&self, app: &App) -> Result<Vec<Arc<LiveProject>>> {
        app.projects.refresh().await?;
        Ok(app.projects.all().into_iter().filter(|project| !self.rights(project.id).is_empty()).collect())
    }

    /// A project in which they have a right. To an outsider, a project does not exist.
    pub async fn project(&self, app: &App, slug: &str, right: Right) -> Result<Arc<LiveProject>> {
        let project = app.projects.by_slug(slug).await?.filter(|project| !self.rights(project.id).is_empty());
        let project = project.ok_or(Problem::NotFound("project"))?;
        if self.rights(project.id).contains(&right) { Ok(project) } else { Err(Self::lacks(right)) }
    }

    pub fn lacks(right: Right) -> Problem {
        Problem::Forbidden(format!("this needs the right to {right}"))
    }
}

impl FromRequestParts<Shared> for Caller {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self> {
        let Some(secret) = bearer_token(&parts.headers).map(str::to_owned) else {
            return Person::from_request_parts(parts, app).await.map(Self::Person);
        };
        if is_token(&secret, app.config.admin_token.as_deref()) {
            return Ok(Self::Admin);
        }
        let token = app.store.read(move |db| db.token(&secret)).await?;
        token.map(Self::Token).ok_or(Problem::Unauthorized("this token is unknown or was revoked"))
    }
}

impl FromRequestParts<Shared> for Person {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self> {
        let session =
            session::secret(&parts.headers).ok_or(Problem::Unauthorized("sign in, or send a bearer token"))?;
        if !parts.method.is_safe() {
            FromOwnPage::from_request_parts(parts, app).await?;
        }
        let person = app.store.read(move |db| {
            let Some((account, kind)) = db.session(&session)? else { return Ok(None) };
            Ok(Some(Self { roles: db.roles(account.id)?, account, session, by_link: kind == PassKind::LinkSession }))
        });
        person.await?.ok_or(Problem::Unauthorized("this sign-in has ended; sign in again"))
    }
}

/// Guards against forged requests: another site cannot make a browser send this header.
pub struct FromOwnPage;

impl FromRequestParts<Shared> for FromOwnPage {
    type Rejection = Problem;
    async fn from_request_parts(parts: &mut Parts, _: &Shared) -> Result<Self> {
        let refusal = || Problem::Forbidden("a request without a token needs the header X-Requested-With".into());
        parts.headers.contains_key("x-requested-with").then_some(Self).ok_or_else(refusal)
    }
}
