use axum::http::Uri;
use vitalfew_dashboard::{Address, Layout, ProjectLayout};
use vitalfew_store::Project;

use crate::app::App;
use crate::auth::{Allowed, Caller};

pub(super) fn outer(app: &App, uri: &Uri, caller: Option<&Caller>) -> Layout {
    let base = app.base_path();
    Layout {
        here: Address::new(format!("{base}{}", uri.path().trim_start_matches('/')), uri.query().unwrap_or_default()),
        person: caller.map(Caller::name),
        needs_password: matches!(caller, Some(Caller::Person(person)) if person.account.password.is_none()),
        base,
    }
}

pub(super) fn of_project<const RIGHT: usize>(allowed: &Allowed<RIGHT>, uri: &Uri) -> ProjectLayout {
    ProjectLayout {
        outer: outer(&allowed.app, uri, Some(&allowed.caller)),
        project: Project::clone(&allowed.project),
        rights: allowed.caller.rights(allowed.project.id).to_vec(),
    }
}
