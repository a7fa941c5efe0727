use axum::Json;
use axum::http::StatusCode;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{Db, Right, Token};

use super::Routes;
use crate::auth::{Manager, random_secret};
use crate::problem::Result;
use crate::validate::rules::{filled, one_to};
use crate::validate::{PathId, Valid};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_tokens, add_token)).routes(routes!(revoke_token))
}

#[derive(Serialize, ToSchema)]
struct TokenList {
    tokens: Vec<Token>,
}

/// List a project's API tokens
#[utoipa::path(get, path = "/projects/{slug}/tokens", tag = "access", responses((status = 200, body = TokenList)))]
async fn list_tokens(manager: Manager) -> Result<Json<TokenList>> {
    Ok(Json(TokenList { tokens: manager.read(Db::tokens).await? }))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct NewToken {
    #[garde(custom(filled(100)))]
    #[schema(required)]
    name: String,
    #[garde(custom(one_to(Right::ALL.len())))]
    #[schema(required)]
    scopes: Vec<Right>,
}

#[derive(Serialize, ToSchema)]
struct IssuedToken {
    #[serde(flatten)]
    about: Token,
    /// Shown only this once.
    token: String,
}

/// Make an API token
#[utoipa::path(post, path = "/projects/{slug}/tokens", tag = "access", request_body = NewToken,
    responses((status = 201, body = IssuedToken)))]
async fn add_token(manager: Manager, Valid(new): Valid<NewToken>) -> Result<(StatusCode, Json<IssuedToken>)> {
    let token = format!("vf_{}", random_secret());
    let issued = manager.write(move |db, project| {
        Ok(IssuedToken { about: db.add_token(project, new.name.trim(), &new.scopes, &token)?, token })
    });
    Ok((StatusCode::CREATED, Json(issued.await?)))
}

/// Revoke an API token
#[utoipa::path(delete, path = "/projects/{slug}/tokens/{id}", tag = "access", responses((status = 204)))]
async fn revoke_token(manager: Manager, PathId(id): PathId) -> Result<StatusCode> {
    manager.write(move |db, project| db.revoke_token(project, id)).await.map(|()| StatusCode::NO_CONTENT)
}
