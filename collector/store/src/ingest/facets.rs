//! The values that reports can be filtered by. Strangers choose them, so their number is bounded.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::hash::key_of;
use crate::sql::{Db, values, words};
use crate::{DAY, Result, Time};

/// Stands for the values beyond a facet's limit.
pub const OTHER_VALUE: &str = "(other)";
/// The limits apply to what is first seen within this time, so a long-lived project never runs out.
const WINDOW: i64 = 30 * DAY;
const VALUES_PER_TAG: i64 = 200;
/// From this many slices on, new ones are made without their tags.
const TAGGED_SLICES: i64 = 200_000;

words! {
    Facet {
        Release = "release",
        Environment = "environment",
        Browser = "browser",
        Page = "page",
        /// Its values are the names of tags.
        Tag = "tag",
    }
}

impl Facet {
    fn limit(self) -> i64 {
        match self {
            Self::Release => 5_000,
            Self::Page => 2_000,
            Self::Environment | Self::Browser | Self::Tag => 100,
        }
    }

    pub(crate) fn of_tag(name: &str) -> String {
        format!("tag:{name}")
    }
}

/// One combination of facet values. The release is not among them, as it is part of the variant.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Slice {
    pub environment: String,
    pub browser: String,
    pub page: String,
    pub tags: BTreeMap<String, String>,
}

type Facets<'a> = Vec<(String, &'a str)>;

impl Slice {
    fn facets(&self) -> Facets<'_> {
        let fixed =
            [(Facet::Environment, &self.environment), (Facet::Browser, &self.browser), (Facet::Page, &self.page)];
        let fixed = fixed.into_iter().map(|(facet, value)| (facet.to_string(), value.as_str()));
        let tags = self.tags.iter().map(|(name, value)| (Facet::of_tag(name), value.as_str()));
        fixed.chain(tags).filter(|(_, value)| !value.is_empty()).collect()
    }
}

/// Admits values during one roll-up, and remembers which facets are full so that a flood costs few queries.
pub(crate) struct Admission {
    project: i64,
    now: Time,
    room: BTreeMap<String, i64>,
}

impl Admission {
    pub fn new(project: i64, now: Time) -> Self {
        Self { project, now, room: BTreeMap::new() }
    }

    /// The value, or `OTHER_VALUE` if it is new and the facet is full.
    pub fn value<'v>(&mut self, db: &mut Db, facet: Facet, value: &'v str) -> Result<&'v str> {
        self.named_value(db, facet.word(), facet.limit(), value)
    }

    fn named_value<'v>(&mut self, db: &mut Db, name: &str, limit: i64, value: &'v str) -> Result<&'v str> {
        let known = "SELECT 1 FROM facets WHERE project = $1 AND name = $2 AND value = $3";
        if value.is_empty() || db.first::<i64>(known, &values![self.project, name, value])?.is_some() {
            return Ok(value);
        }
        let room = match self.room.get(name) {
            Some(room) => *room,
            None => {
                let recent = "SELECT COUNT(*) FROM facets WHERE project = $1 AND name = $2 AND first_seen > $3";
                limit - db.one::<i64>(recent, &values![self.project, name, self.now - WINDOW])?
            }
        };
        self.room.insert(name.to_owned(), room - 1);
        if room <= 0 {
            return Ok(OTHER_VALUE);
        }
        if name == Facet::Release.word() {
            db.note_release(self.project, value, self.now)?;
        } else {
            db.note_facet(self.project, name, value, self.now)?;
        }
        Ok(value)
    }

    pub fn slice_id(&mut self, db: &mut Db, slice: &Slice) -> Result<i64> {
        if let Some(id) = db.find_slice(self.project, &slice.facets())? {
            return Ok(id);
        }
        let last: i64 = db.one("SELECT COALESCE(MAX(id), 0) FROM slices WHERE project = $1", &values![self.project])?;
        let mut bounded = Slice {
            environment: self.value(db, Facet::Environment, &slice.environment)?.to_owned(),
            browser: self.value(db, Facet::Browser, &slice.browser)?.to_owned(),
            page: self.value(db, Facet::Page, &slice.page)?.to_owned(),
            tags: BTreeMap::new(),
        };
        for (name, value) in slice.tags.iter().filter(|_| last < TAGGED_SLICES) {
            if self.value(db, Facet::Tag, name)? == name {
                let value = self.named_value(db, &Facet::of_tag(name), VALUES_PER_TAG, value)?;
                bounded.tags.insert(name.clone(), value.to_owned());
            }
        }
        let facets = bounded.facets();
        if let Some(id) = db.find_slice(self.project, &facets)? {
            return Ok(id);
        }
        let id = last + 1;
        db.insert("slices (project, id, key)", "", [values![self.project, id, slice_key(&facets)]])?;
        let rows = facets.iter().map(|(name, value)| values![self.project, name, id, *value]);
        db.insert("slice_facets (project, name, slice, value)", "", rows)?;
        Ok(id)
    }
}

fn slice_key(facets: &Facets) -> i64 {
    key_of(facets.iter().flat_map(|(name, value)| [name.as_str(), value]))
}

impl Db {
    fn find_slice(&mut self, project: i64, facets: &Facets) -> Result<Option<i64>> {
        self.first("SELECT id FROM slices WHERE project = $1 AND key = $2", &values![project, slice_key(facets)])
    }

    fn note_facet(&mut self, project: i64, name: &str, value: &str, now: Time) -> Result<()> {
        let row = values![project, name, value, now];
        self.insert("facets (project, name, value, first_seen)", "ON CONFLICT DO NOTHING", [row])
    }

    /// Records a release, whose place among the others may rest on when it was first seen.
    fn note_release(&mut self, project: i64, release: &str, now: Time) -> Result<()> {
        let last = "SELECT COALESCE(MAX(first_seen), 0) FROM facets WHERE project = $1 AND name = 'release'";
        let last: Time = self.one(last, &values![project])?;
        self.note_facet(project, Facet::Release.word(), release, now.max(last + 1))
    }
}
