use serde::Serialize;
use utoipa::ToSchema;

use crate::sql::{Db, values};
use crate::{Facet, Result};

const LISTED: i64 = 200;

/// The newest values that can be filtered by.
#[derive(Serialize, ToSchema)]
pub struct Choices {
    pub releases: Vec<String>,
    pub environments: Vec<String>,
    pub browsers: Vec<String>,
    pub pages: Vec<String>,
    /// The names of tags.
    pub tags: Vec<String>,
}

impl Db {
    pub fn choices(&mut self, project: i64) -> Result<Choices> {
        let sql = "SELECT value FROM facets WHERE project = $1 AND name = $2 ORDER BY first_seen DESC, value LIMIT $3";
        let mut of = |facet: Facet| self.all(sql, &values![project, facet, LISTED]);
        Ok(Choices {
            releases: of(Facet::Release)?,
            environments: of(Facet::Environment)?,
            browsers: of(Facet::Browser)?,
            pages: of(Facet::Page)?,
            tags: of(Facet::Tag)?,
        })
    }
}
