use axum::Router;
use axum::extract::State;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use vitalfew_dashboard::{RankingPage, WaitingPage};
use vitalfew_store::{DAY, Db, GroupId, Outcome, OutcomeCount, Ranking, Store, Time};

use super::render::{render, render_scoped};
use super::scope::{Found, Wish};
use super::view::View;
use crate::doors::common::{App, BaseUrl, Result};
use crate::services::access::Reader;
use crate::services::groups::GroupQuery;
use crate::services::projects::{DEMO_SLUG, dsn, snippet};

pub(super) fn routes() -> Router<App> {
    Router::new().route("/p/{slug}", get(ranking))
}

async fn ranking(reader: Reader, State(store): State<Store>, base: BaseUrl, view: View) -> Result<Response> {
    let (layout, project, now) = (view.project_layout(&reader), &reader.project, Time::now());
    let shop = (view.site.has_demo && project.slug == DEMO_SLUG).then(|| format!("{}/demo/", base.0));
    if !reader.read(Db::has_groups).await? {
        return render(WaitingPage { layout, snippet: snippet(&base.0, project), dsn: dsn(&base.0, project), shop });
    }
    let wish = Wish::new(&layout.here, &reader.caller)?;
    let usual = wish.query()?;
    if let Some(found) = reader.read(move |db, project| usual.report(db, project)).await? {
        return Ok(Redirect::to(&layout.group(&found.group).with("report", found.number).to_string()).into_response());
    }
    let rank = |query: GroupQuery| {
        reader.read(move |db, project| {
            let filter = query.filter(db, project, now)?;
            db.ranking(project, &filter, query.sort(), query.rows(), now)
        })
    };
    let Found { value: ranking, query, scope } =
        wish.find(rank, |found: &Ranking| found.standings.counts.is_empty()).await?;
    let (project, has_problem) = (project.id, scope.problem.is_some());
    let page = store.read(move |db| {
        let filter = query.filter(db, project, now)?;
        let shown: Vec<GroupId> = ranking.groups.iter().map(|ranked| ranked.group.id).collect();
        let outcomes = db.outcomes(Some(project), now - DAY)?;
        let sum =
            |wanted: fn(&&OutcomeCount) -> bool| outcomes.iter().filter(wanted).map(|counted| counted.count).sum();
        Ok(RankingPage {
            series: db.series(project, &filter, &shown, now)?,
            choices: db.choices(project)?,
            members: db.members_of(project)?,
            folded: sum(|counted| counted.reason == "folded"),
            limited: sum(|counted| counted.outcome == Outcome::Limited),
            rows: query.rows(),
            layout,
            scope,
            ranking,
            shop,
        })
    });
    render_scoped(page.await?, has_problem)
}
