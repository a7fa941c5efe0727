//! Single reports: a group's, and a user's.

use std::collections::BTreeMap;

use axum::Json;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;
use vitalfew_grouping::Report;
use vitalfew_store::{Project, StoredReport, Time};

use super::Routes;
use super::group::of_group;
use crate::auth::{Manager, Reader};
use crate::evidence::{self, Shown};
use crate::problem::Result;
use crate::projects::LiveProject;
use crate::validate::rules::{between, filled};
use crate::validate::{PathId, ValidQuery, Whole};

const PAGE: i64 = 50;
const LARGEST_PAGE: i64 = 200;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_reports))
        .routes(routes!(get_report))
        .routes(routes!(list_user_reports, erase_user))
}

#[derive(Serialize, ToSchema)]
struct ReportReply {
    number: i64,
    group: i64,
    time: Time,
    /// As stored, after scrubbing. The error itself is under `fault`.
    #[schema(value_type = Object)]
    report: Report,
}

impl From<StoredReport> for ReportReply {
    fn from(StoredReport { number, group, report }: StoredReport) -> Self {
        Self { number, group, time: Time(report.time), report }
    }
}

#[derive(Serialize, ToSchema)]
struct ReportList {
    reports: Vec<ReportReply>,
    /// The cursor of the next page, if there may be one.
    next: Option<String>,
}

impl ReportList {
    fn new(reports: Vec<StoredReport>, limit: i64) -> Self {
        let next = reports.last().filter(|_| reports.len() as i64 == limit).map(|last| last.number.to_string());
        Self { reports: reports.into_iter().map(ReportReply::from).collect(), next }
    }
}

#[derive(Default, Deserialize, Validate, IntoParams)]
#[serde(default)]
#[garde(allow_unvalidated)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    #[garde(custom(between(1, LARGEST_PAGE)))]
    #[param(value_type = Option<i64>)]
    limit: Option<Whole>,
    #[param(value_type = Option<String>)]
    cursor: Option<Whole>,
}

impl Paging {
    pub fn before_and_limit(&self) -> (i64, i64) {
        (self.cursor.map_or(i64::MAX, |cursor| cursor.0), self.limit.map_or(PAGE, |limit| limit.0))
    }
}

/// A group's reports, latest first
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/reports", tag = "reports", params(Paging),
    responses((status = 200, body = ReportList)))]
async fn list_reports(
    reader: Reader,
    PathId(id): PathId,
    ValidQuery(paging): ValidQuery<Paging>,
) -> Result<Json<ReportList>> {
    let (before, limit) = paging.before_and_limit();
    let reports = of_group(&reader, id, move |db, project, id| db.group_reports(project, id, before, limit)).await?;
    Ok(Json(ReportList::new(reports, limit)))
}

#[derive(Serialize, ToSchema)]
struct ReportDetail {
    #[serde(flatten)]
    stored: ReportReply,
    #[serde(flatten)]
    shown: Shown,
    /// Opens the application as this report's user.
    user_link: Option<String>,
}

/// Read a report, mapped to the source
#[utoipa::path(get, path = "/projects/{slug}/reports/{number}", tag = "reports", responses((status = 200, body = ReportDetail)))]
async fn get_report(reader: Reader, PathId(number): PathId) -> Result<Json<ReportDetail>> {
    let stored = reader.read(move |db, project| db.report(project, number)).await?;
    let shown = evidence::show(&reader.app, &reader.project, &stored.report.fault).await?;
    Ok(Json(ReportDetail { user_link: user_link(&reader.project, &stored.report.user), stored: stored.into(), shown }))
}

/// The project's template with a user's fields filled in, unless one is missing.
pub fn user_link(project: &Project, user: &BTreeMap<String, String>) -> Option<String> {
    let mut parts = project.settings.user_link.as_deref().filter(|_| !user.is_empty())?.split('{');
    let mut link = parts.next()?.to_owned();
    for part in parts {
        let (name, rest) = part.split_once('}')?;
        // A browser would resolve dots to another path of the application.
        let value = user.get(name).filter(|value| !value.chars().all(|c| c == '.'))?;
        link += &url::form_urlencoded::byte_serialize(value.as_bytes()).collect::<String>().replace('+', "%20");
        link += rest;
    }
    Some(link)
}

#[derive(Default, Deserialize, Validate, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct UserQuery {
    /// The user's id.
    #[garde(custom(filled(crate::limits::NAME_BYTES)))]
    #[param(required = true)]
    user: String,
}

impl UserQuery {
    pub fn stored_id(&self, project: &LiveProject) -> String {
        crate::ingest::stored_user_id(self.user.clone(), &project.scrub)
    }
}

/// Everything that one user hit, latest first
#[utoipa::path(get, path = "/projects/{slug}/user-reports", tag = "reports", params(UserQuery, Paging),
    responses((status = 200, body = ReportList)))]
async fn list_user_reports(
    reader: Reader,
    ValidQuery(query): ValidQuery<UserQuery>,
    ValidQuery(paging): ValidQuery<Paging>,
) -> Result<Json<ReportList>> {
    let ((before, limit), user) = (paging.before_and_limit(), query.stored_id(&reader.project));
    Ok(Json(ReportList::new(
        reader.read(move |db, project| db.user_reports(project, &user, before, limit)).await?,
        limit,
    )))
}

#[derive(Serialize, ToSchema)]
struct Erased {
    erased: usize,
}

/// Erase a user's reports; counts stay
#[utoipa::path(delete, path = "/projects/{slug}/user-reports", tag = "reports", params(UserQuery),
    responses((status = 200, body = Erased)))]
async fn erase_user(manager: Manager, ValidQuery(query): ValidQuery<UserQuery>) -> Result<Json<Erased>> {
    Ok(Json(Erased {
        erased: manager.app.store.erase_user(manager.project.id, &query.stored_id(&manager.project)).await?,
    }))
}
