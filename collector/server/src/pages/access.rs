//! The way in.

use axum::extract::State;
use axum::http::Uri;
use axum::response::{IntoResponse, Redirect, Response};
use vitalfew_dashboard::{AccountPage, InvitationPage, SignInPage};
use vitalfew_store::PassKind;

use super::{layout, render};
use crate::app::Shared;
use crate::auth::{Caller, Person, start_session};
use crate::demo;
use crate::http::{BaseUrl, query_value};
use crate::problem::Result;
use crate::validate::PathId;

pub(super) async fn start(caller: Caller, State(app): State<Shared>) -> Result<Redirect> {
    let projects = caller.projects(&app).await?;
    let demo = projects.iter().find(|project| app.config.demo && project.slug == demo::SLUG);
    let only = projects.first().filter(|_| projects.len() == 1);
    let page = demo.or(only).map_or("projects".into(), |project| format!("p/{}", project.slug));
    Ok(Redirect::to(&(app.base_path() + &page)))
}

pub(super) async fn sign_in(State(app): State<Shared>, uri: Uri) -> Result<Response> {
    // Anything but a letter here could lead to another site.
    let next = query_value(&uri, "next").filter(|next| next.starts_with(|c: char| c.is_ascii_alphabetic()));
    let next = app.base_path() + next.as_deref().unwrap_or_default();
    render(SignInPage { layout: layout::outer(&app, &uri, None), next, link_was_used: false })
}

pub(super) async fn use_link(
    State(app): State<Shared>,
    caller: Result<Caller>,
    base: BaseUrl,
    uri: Uri,
    PathId(secret): PathId<String>,
) -> Result<Response> {
    let home = Redirect::to(&app.base_path());
    match app.store.write(move |db| db.redeem_link(&secret)).await? {
        Some(account) => Ok((start_session(&app, &base, PassKind::LinkSession, account).await?, home).into_response()),
        None if caller.is_ok() => Ok(home.into_response()),
        None => {
            render(SignInPage { layout: layout::outer(&app, &uri, None), next: app.base_path(), link_was_used: true })
        }
    }
}

pub(super) async fn invitation(
    State(app): State<Shared>,
    caller: Result<Caller>,
    uri: Uri,
    PathId(secret): PathId<String>,
) -> Result<Response> {
    let layout = layout::outer(&app, &uri, caller.as_ref().ok());
    let page = app.store.read(move |db| {
        let invitation = db.invitation(&secret)?;
        Ok(InvitationPage { layout, project: db.project(invitation.project)?.name, role: invitation.role, secret })
    });
    render(page.await?)
}

pub(super) async fn account(person: Person, State(app): State<Shared>, uri: Uri) -> Result<Response> {
    let layout = layout::outer(&app, &uri, Some(&Caller::Person(person.clone())));
    render(AccountPage { layout, account: person.account, by_link: person.by_link })
}
