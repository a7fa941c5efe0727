use axum::Json;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{RankedGroup, Time};

use super::{GroupQuery, Routes};
use crate::auth::Reader;
use crate::problem::{Problem, Result};
use crate::text::csv_cell;
use crate::validate::ValidQuery;

const CSV_ROWS: usize = 20_000;
const CSV_COLUMNS: [&str; 13] = [
    "rank",
    "id",
    "title",
    "culprit",
    "count",
    "users",
    "share",
    "trend",
    "vital",
    "status",
    "regressed",
    "first_seen",
    "last_seen",
];

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_groups)).routes(routes!(export_groups))
}

#[derive(Serialize, ToSchema)]
pub struct GroupList {
    pub groups: Vec<RankedGroup>,
    /// Over the whole filter, not the page.
    pub total_groups: usize,
    pub total_reports: i64,
    /// Such as "6 of 30 bugs cause 83% of errors".
    pub summary: String,
    pub groups_to_reach_80: usize,
    /// The cursor of the next page, if there is one.
    pub next: Option<String>,
}

pub async fn list(reader: &Reader, query: GroupQuery) -> Result<GroupList> {
    let (now, end) = (Time::now(), query.rows().end);
    let ranking = reader
        .read(move |db, project| db.ranking(project, &query.filter(now), query.sort(), query.rows(), now))
        .await?;
    Ok(GroupList {
        total_groups: ranking.counts.len(),
        total_reports: ranking.total_reports(),
        summary: ranking.headline(),
        groups_to_reach_80: ranking.groups_to_reach_80(),
        next: (end < ranking.counts.len()).then(|| end.to_string()),
        groups: ranking.groups,
    })
}

/// Rank the groups
#[utoipa::path(get, path = "/projects/{slug}/groups", tag = "groups", params(GroupQuery),
    responses((status = 200, body = GroupList)))]
async fn list_groups(reader: Reader, ValidQuery(query): ValidQuery<GroupQuery>) -> Result<Json<GroupList>> {
    list(&reader, query).await.map(Json)
}

/// The ranking as CSV: 20,000 rows from the cursor on
#[utoipa::path(get, path = "/projects/{slug}/groups.csv", tag = "groups", params(GroupQuery),
    responses((status = 200, body = String, content_type = "text/csv")))]
async fn export_groups(reader: Reader, ValidQuery(query): ValidQuery<GroupQuery>) -> Result<impl IntoResponse> {
    let (now, start) = (Time::now(), query.rows().start);
    let rows = start..start + CSV_ROWS;
    let ranking =
        reader.read(move |db, project| db.ranking(project, &query.filter(now), query.sort(), rows, now)).await?;
    let text = csv_of(ranking.groups.iter().map(|group| serde_json::json!(group))).map_err(Problem::internal)?;
    let download = format!("attachment; filename=\"{}.csv\"", reader.project.slug);
    Ok(([("content-type", "text/csv; charset=utf-8".to_owned()), ("content-disposition", download)], text))
}

/// Writes groups, as the API gives them, as CSV.
pub fn csv_of(groups: impl IntoIterator<Item = Value>) -> csv::Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut text);
    writer.write_record(CSV_COLUMNS)?;
    for group in groups {
        writer.write_record(
            CSV_COLUMNS.map(|column| group[column].as_str().map_or_else(|| group[column].to_string(), csv_cell)),
        )?;
    }
    writer.flush()?;
    drop(writer);
    Ok(text)
}
