//! Projects, their settings and their public keys.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::sql::{Db, INSTALLATION, Json, values};
use crate::upkeep::TABLES;
use crate::{Error, Need, Result, Time};

const MOST_KEYS: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    pub id: i64,
    pub slug: String,
    pub name: String,
    /// Oldest first, and never empty.
    pub keys: Vec<String>,
    pub settings: Settings,
}

impl Project {
    /// The key to put in new pages.
    pub fn key(&self) -> &str {
        self.keys.last().map_or("", String::as_str)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Settings {
    /// Pages that may report. Any, if empty.
    pub allowed_origins: Vec<String>,
    /// Where the collector may fetch scripts and maps from.
    pub script_origins: Vec<String>,
    /// Errors whose title, message or innermost script matches one of these regular expressions are filtered.
    pub ignore_patterns: Vec<String>,
    /// Text that matches one of these regular expressions is never stored.
    pub scrub_patterns: Vec<String>,
    /// The built-in filters that are switched off.
    pub keep_noise: Vec<String>,
    /// Opens the application as a user; `{id}` and the user's other fields are filled in.
    pub user_link: Option<String>,
    /// A GitHub or GitLab repository, for tickets.
    pub repository: Option<String>,
}

fn slug_of(name: &str) -> String {
    let words: Vec<&str> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "project".into() } else { words.join("-").to_ascii_lowercase() }
}

impl Db {
    pub fn projects(&mut self) -> Result<Vec<Project>> {
        let keys: Vec<(i64, String)> =
            self.all("SELECT project, key FROM project_keys ORDER BY project, created", &[])?;
        let rows: Vec<(i64, String, String, Json<Settings>)> =
            self.all("SELECT id, slug, name, settings FROM projects ORDER BY id", &[])?;
        let projects = rows.into_iter().map(|(id, slug, name, Json(settings))| {
            let own = keys[keys.partition_point(|(project, _)| *project < id)..].iter();
            let keys = own.take_while(|(project, _)| *project == id).map(|(_, key)| key.clone()).collect();
            Project { id, slug, name, keys, settings }
        });
        Ok(projects.collect())
    }

    pub fn project(&mut self, id: i64) -> Result<Project> {
        self.projects()?.into_iter().find(|project| project.id == id).ok_or(Error::NotFound("project"))
    }

    pub fn add_project(&mut self, name: &str, key: &str) -> Result<Project> {
        self.backend.lock(INSTALLATION)?;
        let (taken, stem) = (self.all::<String>("SELECT slug FROM projects", &[])?, slug_of(name));
        let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|n| format!("{stem}-{n}")));
        let slug = candidates.find(|slug| !taken.contains(slug));
        let sql = "INSERT INTO projects (slug, name, settings) VALUES ($1, $2, $3) RETURNING id";
        let id = self.one(sql, &values![slug, name, Json(Settings::default())])?;
        self.add_key(id, key)
    }

    /// The first project, which is made if there is none. Collectors that start together get the same one.
    pub fn first_project(&mut self, name: &str, key: &str) -> Result<Project> {
        self.backend.lock(INSTALLATION)?;
        self.projects()?.into_iter().next().map_or_else(|| self.add_project(name, key), Ok)
    }

    /// Changes a project's name or settings. Errors from newly listed origins are looked at again.
    pub fn change_project(&mut self, id: i64, change: impl FnOnce(&mut Project)) -> Result<Project> {
        self.backend.lock(id)?;
        let mut project = self.project(id)?;
        let listed = project.settings.script_origins.clone();
        change(&mut project);
        let sql = "UPDATE projects SET name = $2, settings = $3 WHERE id = $1";
        self.execute(sql, &values![id, &project.name, Json(&project.settings)])?;
        for origin in project.settings.script_origins.iter().filter(|origin| !listed.contains(origin)) {
            self.forget_failed_fetches(id)?;
            self.mark_stale(id, &Need::Origin(origin.clone()), "")?;
        }
        Ok(project)
    }

    pub fn list_script_origins(&mut self, id: i64, mut origins: Vec<String>) -> Result<Project> {
        self.change_project(id, |project| {
            origins.retain(|origin| !project.settings.script_origins.contains(origin));
            project.settings.script_origins.extend(origins);
        })
    }

    pub fn delete_project(&mut self, id: i64) -> Result<()> {
        self.delete_rows_of(id)?;
        self.change("project", "DELETE FROM projects WHERE id = $1", &values![id])
    }

    /// Deletes the reports that were on their way when their project was deleted.
    pub(crate) fn delete_orphans(&mut self) -> Result<()> {
        let gone =
            "SELECT DISTINCT project FROM outcomes WHERE project > 0 AND project NOT IN (SELECT id FROM projects)
                    ORDER BY project";
        self.all(gone, &[])?.into_iter().try_for_each(|project| self.delete_rows_of(project))
    }

    fn delete_rows_of(&mut self, project: i64) -> Result<()> {
        self.backend.lock(project)?;
        for table in TABLES {
            if self.backend.columns(table)?.iter().any(|column| column == "project") {
                self.execute(&format!("DELETE FROM {table} WHERE project = $1"), &values![project])?;
            }
        }
        Ok(())
    }

    pub fn add_key(&mut self, project: i64, key: &str) -> Result<Project> {
        self.backend.lock(project)?;
        if self.project(project)?.keys.len() >= MOST_KEYS {
            return Err(Error::Conflict(format!("a project has at most {MOST_KEYS} keys; revoke one first")));
        }
        self.insert("project_keys (project, key, created)", "", [values![project, key, Time::now()]])?;
        self.project(project)
    }

    pub fn revoke_key(&mut self, project: i64, key: &str) -> Result<Project> {
        self.backend.lock(project)?;
        if self.project(project)?.keys == [key] {
            return Err(Error::Conflict("this is the project's only key; add another first".into()));
        }
        self.change("key", "DELETE FROM project_keys WHERE project = $1 AND key = $2", &values![project, key])?;
        self.project(project)
    }
}
