use axum::extract::State;
use axum::http::Uri;
use axum::response::Response;
use vitalfew_dashboard::{ProjectsPage, RankingPage, WaitingPage};
use vitalfew_store::{DAY, Db, Outcome, OutcomeCount, Project, Right, Sort, Time};

use super::{layout, render};
use crate::api::{GroupQuery, dsn, script_tag};
use crate::app::Shared;
use crate::auth::{Caller, Reader};
use crate::demo;
use crate::http::BaseUrl;
use crate::problem::Result;
use crate::validate::ValidQuery;

pub(super) async fn projects(caller: Caller, State(app): State<Shared>, uri: Uri) -> Result<Response> {
    let (mut projects, now) = (Vec::new(), Time::now());
    for project in
        caller.projects(&app).await?.iter().filter(|project| caller.rights(project.id).contains(&Right::Read))
    {
        let id = project.id;
        let ranking =
            app.read_fresh(id, move |db| db.ranking(id, &GroupQuery::default().filter(now), Sort::Count, 0..0, now));
        projects.push((Project::clone(project), ranking.await?));
    }
    render(ProjectsPage { layout: layout::outer(&app, &uri, Some(&caller)), projects, may_add: caller.is_owner() })
}

pub(super) async fn ranking(
    reader: Reader,
    base: BaseUrl,
    uri: Uri,
    ValidQuery(query): ValidQuery<GroupQuery>,
) -> Result<Response> {
    let (layout, project, now) = (layout::of_project(&reader, &uri), &reader.project, Time::now());
    let shop = (reader.app.config.demo && project.slug == demo::SLUG).then(|| format!("{}/demo/", base.0));
    if !reader.read(Db::has_groups).await? {
        return render(WaitingPage {
            layout,
            script_tag: script_tag(&base.0, project),
            dsn: dsn(&base.0, project),
            shop,
        });
    }
    let project = project.id;
    let page = reader.app.store.read(move |db| {
        let filter = query.filter(now);
        let ranking = db.ranking(project, &filter, query.sort(), query.rows(), now)?;
        let shown: Vec<i64> = ranking.groups.iter().map(|ranked| ranked.group.id).collect();
        let outcomes = db.outcomes(project, now - DAY)?;
        let sum =
            |wanted: fn(&&OutcomeCount) -> bool| outcomes.iter().filter(wanted).map(|counted| counted.count).sum();
        Ok(RankingPage {
            series: db.series(project, &filter, &shown, now)?,
            choices: db.choices(project)?,
            members: db.members_of(project)?,
            folded: sum(|counted| counted.reason == "folded"),
            limited: sum(|counted| counted.outcome == Outcome::Limited),
            sort: query.sort(),
            rows: query.rows(),
            layout,
            ranking,
            shop,
        })
    });
    render(page.await?)
}
