//! A project's pages other than its ranking and its groups.

use axum::http::Uri;
use axum::response::Response;
use vitalfew_dashboard::{IntakePage, ReleasePage, ReleasesPage, SettingsPage, UserPage};
use vitalfew_store::Db;

use super::{layout, render};
use crate::api::{GroupQuery, Paging, ReleaseName, UserQuery, dsn, outcomes, script_tag, user_link};
use crate::auth::{Manager, Reader};
use crate::http::BaseUrl;
use crate::problem::Result;
use crate::validate::ValidQuery;

const LATEST_ARTIFACTS: i64 = 50;

pub(super) async fn releases(reader: Reader, uri: Uri) -> Result<Response> {
    render(ReleasesPage { layout: layout::of_project(&reader, &uri), releases: reader.read(Db::releases).await? })
}

pub(super) async fn release(
    reader: Reader,
    uri: Uri,
    ValidQuery(release): ValidQuery<ReleaseName>,
) -> Result<Response> {
    let changes = reader.read(move |db, project| db.release_changes(project, &release.name)).await?;
    render(ReleasePage { layout: layout::of_project(&reader, &uri), changes })
}

pub(super) async fn user(
    reader: Reader,
    uri: Uri,
    ValidQuery(query): ValidQuery<UserQuery>,
    ValidQuery(paging): ValidQuery<Paging>,
) -> Result<Response> {
    let user = query.stored_id(&reader.project);
    let ((before, limit), id) = (paging.before_and_limit(), user.clone());
    let reports = reader.read(move |db, project| db.user_reports(project, &id, before, limit)).await?;
    let user_link = reports.first().and_then(|latest| user_link(&reader.project, &latest.report.user));
    let has_more = reports.len() as i64 == limit;
    render(UserPage { layout: layout::of_project(&reader, &uri), user, reports, has_more, user_link })
}

pub(super) async fn intake(reader: Reader, uri: Uri, ValidQuery(query): ValidQuery<GroupQuery>) -> Result<Response> {
    let list = outcomes(&reader, &query).await?;
    render(IntakePage { layout: layout::of_project(&reader, &uri), outcomes: list.outcomes, unclaimed: list.unclaimed })
}

pub(super) async fn settings(manager: Manager, base: BaseUrl, uri: Uri) -> Result<Response> {
    let mut layout = layout::of_project(&manager, &uri);
    let page = manager.read(move |db, project| {
        // Another collector may just have changed it.
        layout.project = db.project(project)?;
        let mut origins_seen = db.script_origins_seen(project)?;
        origins_seen.retain(|origin| !layout.project.settings.script_origins.contains(origin));
        Ok(SettingsPage {
            script_tag: script_tag(&base.0, &layout.project),
            dsn: dsn(&base.0, &layout.project),
            artifacts: db.artifacts(project, LATEST_ARTIFACTS)?,
            channels: db.channels(project)?,
            members: db.members_of(project)?,
            tokens: db.tokens(project)?,
            origins_seen,
            layout,
        })
    });
    render(page.await?)
}
