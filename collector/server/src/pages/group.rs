use axum::http::Uri;
use axum::response::{IntoResponse, Redirect, Response};
use garde::Validate;
use serde::Deserialize;
use vitalfew_dashboard::GroupPage;
use vitalfew_store::{Step, Time};

use super::{layout, render};
use crate::api::{GroupDetail, GroupQuery, markdown, ticket_url, user_link};
use crate::auth::Reader;
use crate::http::BaseUrl;
use crate::problem::Result;
use crate::validate::{PathId, ValidQuery, Whole};

const LATEST_REPORTS: i64 = 8;
const VARIANTS: i64 = 100;

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
#[garde(allow_unvalidated)]
pub(super) struct Chosen {
    report: Option<Whole>,
}

pub(super) async fn group(
    reader: Reader,
    base: BaseUrl,
    uri: Uri,
    PathId(id): PathId,
    ValidQuery(query): ValidQuery<GroupQuery>,
    ValidQuery(chosen): ValidQuery<Chosen>,
) -> Result<Response> {
    let (layout, project, now) = (layout::of_project(&reader, &uri), reader.project.id, Time::now());
    let filter = query.filter(now);
    let detail = GroupDetail::read(&reader, &base, id, query, chosen.report.map(|number| number.0)).await?;
    if detail.group.group.id != id {
        let successor = format!("{}p/{}/groups/{}", layout.base, reader.project.slug, detail.group.group.id);
        return Ok(Redirect::to(&layout.here.at(successor).to_string()).into_response());
    }
    let (markdown, ticket_url) = (markdown(&detail), ticket_url(&reader.project, &detail));
    let user_link = user_link(&reader.project, &detail.report.report.user);
    let GroupDetail { group: ranked, report, shown, .. } = detail;
    let page = reader.app.store.read(move |db| {
        Ok(GroupPage {
            older: db.report_numbers(project, id, Step::Older, report.number, 1)?.pop(),
            newer: db.report_numbers(project, id, Step::Newer, report.number, 1)?.pop(),
            latest: db.group_reports(project, id, i64::MAX, LATEST_REPORTS)?,
            series: db.series(project, &filter, &[id], now)?,
            releases: db.release_times(project)?,
            breakdowns: db.breakdowns(project, id, &filter, now)?,
            variants: db.variants(project, id, VARIANTS)?,
            activity: db.activity(project, id)?,
            members: db.members_of(project)?,
            errors: std::iter::once(shown.error).chain(shown.causes).collect(),
            notes: shown.notes,
            unlisted_origins: shown.unlisted_origins,
            shown: report,
            layout,
            ranked,
            markdown,
            ticket_url,
            user_link,
        })
    });
    render(page.await?)
}
