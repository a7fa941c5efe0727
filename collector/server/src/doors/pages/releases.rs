use axum::Router;
use axum::response::Response;
use axum::routing::get;
use vitalfew_dashboard::{ReleasePage, ReleasesPage};
use vitalfew_store::{Db, Environments, ProjectId, Thresholds};

use super::render::render;
use super::view::View;
use crate::doors::common::{App, Result, ValidQuery};
use crate::services::access::Reader;
use crate::services::groups::{EnvironmentQuery, ReleaseName, changes_url, commit_of, commit_url};

pub(super) fn routes() -> Router<App> {
    Router::new().route("/p/{slug}/releases", get(releases)).route("/p/{slug}/release", get(release))
}

/// Reads in the chosen environments. By default those are the live ones, or all where it finds nothing there.
fn in_place<T>(
    place: &EnvironmentQuery,
    mut read: impl FnMut(&Environments) -> vitalfew_store::Result<T>,
    is_empty: impl Fn(&T) -> bool,
) -> vitalfew_store::Result<(T, String)> {
    let name = place.name().unwrap_or(Environments::LIVE);
    let found = read(&Environments::named(name))?;
    if place.name().is_none() && is_empty(&found) {
        return Ok((read(&Environments::all())?, Environments::ALL.to_owned()));
    }
    Ok((found, name.to_owned()))
}

async fn releases(reader: Reader, view: View, ValidQuery(place): ValidQuery<EnvironmentQuery>) -> Result<Response> {
    let layout = view.project_layout(&reader);
    let page = reader.read(move |db, project| {
        let (releases, environment) = in_place(&place, |chosen| db.releases(project, chosen), Vec::is_empty)?;
        Ok(ReleasesPage { layout, releases, environment, environments: db.choices(project)?.environments })
    });
    render(page.await?)
}

async fn release(
    reader: Reader,
    view: View,
    ValidQuery(ReleaseName { name }): ValidQuery<ReleaseName>,
    ValidQuery(place): ValidQuery<EnvironmentQuery>,
) -> Result<Response> {
    let layout = view.project_layout(&reader);
    let page = reader.read(move |db: &mut Db, project: ProjectId| {
        let read = |chosen: &Environments| db.release_changes(project, &name, chosen);
        let (changes, environment) = in_place(&place, read, |changes| changes.release.environments.is_empty())?;
        let (settings, record) = (&layout.project.settings, &changes.release.record);
        let tests = Environments(Some(settings.test_environments.0.clone()));
        let in_tests = (environment == Environments::LIVE).then(|| db.regressed_in(project, &name, &tests));
        Ok(ReleasePage {
            verdict: db.gate(project, &name, place.chosen(), Thresholds::default())?,
            regressed_in_tests: in_tests.transpose()?.unwrap_or_default(),
            commit: commit_of(record).map(String::from),
            commit_url: commit_url(settings, record),
            changes_url: changes.previous.as_ref().and_then(|before| changes_url(settings, &before.record, record)),
            environments: db.choices(project)?.environments,
            environment,
            changes,
            layout,
        })
    });
    render(page.await?)
}
