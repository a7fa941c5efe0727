//! Reading one group.

use axum::Json;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_grouping::{Report, ShownError, ShownFrame};
use vitalfew_store::{Activity, Breakdown, Db, RankedGroup, StoredReport, Time, Variant};

use super::group_query::LARGEST_PAGE;
use super::{GroupQuery, Routes, markdown, ticket_url};
use crate::auth::Reader;
use crate::evidence::{self, Shown};
use crate::http::BaseUrl;
use crate::problem::Result;
use crate::validate::{PathId, ValidQuery};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_group))
        .routes(routes!(get_markdown))
        .routes(routes!(get_series))
        .routes(routes!(list_breakdowns))
        .routes(routes!(list_variants))
        .routes(routes!(list_activity))
}

/// A group, with one of its reports mapped to the source.
pub struct GroupDetail {
    pub group: RankedGroup,
    /// Its number is 0, and it holds only the error, if all the group's reports have been pruned.
    pub report: StoredReport,
    pub shown: Shown,
    pub url: String,
}

/// The report with this number if it is the group's, and otherwise the group's latest.
fn latest_or_chosen(
    db: &mut Db,
    project: i64,
    group: i64,
    number: Option<i64>,
) -> vitalfew_store::Result<StoredReport> {
    let chosen = number.and_then(|number| db.report(project, number).ok()).filter(|report| report.group == group);
    if let Some(report) = chosen {
        return Ok(report);
    }
    match db.group_reports(project, group, i64::MAX, 1)?.pop() {
        Some(report) => Ok(report),
        None => Ok(StoredReport {
            number: 0,
            group,
            report: Report { fault: db.latest_fault(project, group)?, ..Report::default() },
        }),
    }
}

impl GroupDetail {
    pub async fn read(
        reader: &Reader,
        base: &BaseUrl,
        id: i64,
        query: GroupQuery,
        number: Option<i64>,
    ) -> Result<Self> {
        let now = Time::now();
        let (group, report) = reader
            .read(move |db, project| {
                let group = db.ranked_group(project, id, &query.filter(now), now)?;
                let report = latest_or_chosen(db, project, group.group.id, number)?;
                Ok((group, report))
            })
            .await?;
        let shown = evidence::show(&reader.app, &reader.project, &report.report.fault).await?;
        Ok(Self {
            url: format!("{}/p/{}/groups/{}", base.0, reader.project.slug, group.group.id),
            group,
            report,
            shown,
        })
    }
}

#[derive(Serialize, ToSchema)]
struct GroupReply {
    #[serde(flatten)]
    group: RankedGroup,
    /// The latest report's stack, innermost first, mapped where a map is known.
    #[schema(value_type = Vec<Object>)]
    frames: Vec<ShownFrame>,
    #[schema(value_type = Vec<Object>)]
    causes: Vec<ShownError>,
    /// Why a source map is missing or could not be used.
    notes: Vec<String>,
    url: String,
    /// Opens a prefilled ticket, if the project names a repository.
    ticket_url: Option<String>,
}

/// Read a group, or the one that it was merged into
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}", tag = "groups", params(GroupQuery),
    responses((status = 200, body = GroupReply)))]
async fn get_group(
    reader: Reader,
    base: BaseUrl,
    PathId(id): PathId,
    ValidQuery(query): ValidQuery<GroupQuery>,
) -> Result<Json<GroupReply>> {
    let detail = GroupDetail::read(&reader, &base, id, query, None).await?;
    let ticket_url = ticket_url(&reader.project, &detail);
    let GroupDetail { group, shown: Shown { error, causes, notes, .. }, url, .. } = detail;
    Ok(Json(GroupReply { group, frames: error.frames, causes, notes, url, ticket_url }))
}

/// Describe a group in Markdown
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/markdown", tag = "groups",
    responses((status = 200, body = String, content_type = "text/markdown")))]
async fn get_markdown(reader: Reader, base: BaseUrl, PathId(id): PathId) -> Result<impl IntoResponse> {
    let detail = GroupDetail::read(&reader, &base, id, GroupQuery::default(), None).await?;
    Ok(([("content-type", "text/markdown; charset=utf-8")], markdown(&detail)))
}

/// Reads something of a group, or of the one that it was merged into.
pub(super) async fn of_group<T: Send + 'static>(
    reader: &Reader,
    id: i64,
    work: impl FnOnce(&mut Db, i64, i64) -> vitalfew_store::Result<T> + Send + 'static,
) -> Result<T> {
    reader.read(move |db, project| db.group(project, id).and_then(|group| work(db, project, group.id))).await
}

#[derive(Serialize, ToSchema)]
struct SeriesReply {
    start: Time,
    step_seconds: i64,
    counts: Vec<i64>,
}

/// A group's counts over time
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/series", tag = "groups", params(GroupQuery),
    responses((status = 200, body = SeriesReply)))]
async fn get_series(
    reader: Reader,
    PathId(id): PathId,
    ValidQuery(query): ValidQuery<GroupQuery>,
) -> Result<Json<SeriesReply>> {
    let now = Time::now();
    let series =
        of_group(&reader, id, move |db, project, id| db.series(project, &query.filter(now), &[id], now)).await?;
    let counts = series.counts.into_values().next().unwrap_or_default();
    Ok(Json(SeriesReply { start: series.start, step_seconds: series.step / 1000, counts }))
}

#[derive(Serialize, ToSchema)]
struct BreakdownList {
    breakdowns: Vec<Breakdown>,
}

/// A group's reports by browser, release, page and environment
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/breakdowns", tag = "groups", params(GroupQuery),
    responses((status = 200, body = BreakdownList)))]
async fn list_breakdowns(
    reader: Reader,
    PathId(id): PathId,
    ValidQuery(query): ValidQuery<GroupQuery>,
) -> Result<Json<BreakdownList>> {
    let now = Time::now();
    let breakdowns =
        of_group(&reader, id, move |db, project, id| db.breakdowns(project, id, &query.filter(now), now)).await?;
    Ok(Json(BreakdownList { breakdowns }))
}

#[derive(Serialize, ToSchema)]
struct VariantList {
    variants: Vec<Variant>,
}

/// A group's 1,000 most common variants
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/variants", tag = "groups", responses((status = 200, body = VariantList)))]
async fn list_variants(reader: Reader, PathId(id): PathId) -> Result<Json<VariantList>> {
    Ok(Json(VariantList {
        variants: of_group(&reader, id, |db, project, id| db.variants(project, id, LARGEST_PAGE)).await?,
    }))
}

#[derive(Serialize, ToSchema)]
struct ActivityList {
    activity: Vec<Activity>,
}

/// A group's latest 200 comments and changes
#[utoipa::path(get, path = "/projects/{slug}/groups/{id}/activity", tag = "groups", responses((status = 200, body = ActivityList)))]
async fn list_activity(reader: Reader, PathId(id): PathId) -> Result<Json<ActivityList>> {
    Ok(Json(ActivityList { activity: of_group(&reader, id, Db::activity).await? }))
}
