use axum::Json;
use axum::http::StatusCode;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{Db, Member, Role, Time};

use super::Routes;
use crate::auth::{Manager, Reader, random_secret};
use crate::http::BaseUrl;
use crate::problem::{Problem, Result};
use crate::validate::rules::required;
use crate::validate::{PathId, Valid};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_members)).routes(routes!(change_role, remove_member)).routes(routes!(invite))
}

#[derive(Serialize, ToSchema)]
struct MemberList {
    members: Vec<Member>,
}

/// List a project's members
#[utoipa::path(get, path = "/projects/{slug}/members", tag = "access", responses((status = 200, body = MemberList)))]
async fn list_members(reader: Reader) -> Result<Json<MemberList>> {
    Ok(Json(MemberList { members: reader.read(Db::members_of).await? }))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct WithRole {
    #[garde(custom(required))]
    #[schema(required)]
    role: Option<Role>,
}

/// Change a member's role
#[utoipa::path(patch, path = "/projects/{slug}/members/{id}", tag = "access", request_body = WithRole, responses((status = 204)))]
async fn change_role(manager: Manager, PathId(account): PathId, Valid(with): Valid<WithRole>) -> Result<StatusCode> {
    let role = with.role.ok_or(Problem::Internal)?;
    manager.write(move |db, project| db.change_role(project, account, role)).await.map(|()| StatusCode::NO_CONTENT)
}

/// Remove a member from a project
#[utoipa::path(delete, path = "/projects/{slug}/members/{id}", tag = "access", responses((status = 204)))]
async fn remove_member(manager: Manager, PathId(account): PathId) -> Result<StatusCode> {
    manager.write(move |db, project| db.remove_member(project, account)).await.map(|()| StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct InvitationLink {
    url: String,
    expires: Time,
}

/// Make a link that lets one person join
#[utoipa::path(post, path = "/projects/{slug}/invitations", tag = "access", request_body = WithRole,
    responses((status = 201, body = InvitationLink)))]
async fn invite(
    manager: Manager,
    base: BaseUrl,
    Valid(with): Valid<WithRole>,
) -> Result<(StatusCode, Json<InvitationLink>)> {
    let (role, secret) = (with.role.ok_or(Problem::Internal)?, random_secret());
    let url = format!("{}/invitation/{secret}", base.0);
    let expires = manager.write(move |db, project| db.invite(project, role, &secret)).await?;
    Ok((StatusCode::CREATED, Json(InvitationLink { url, expires })))
}
