//! A group's history: comments and changes.

use serde::Serialize;
use utoipa::ToSchema;

use crate::sql::{Db, struct_row, values, words};
use crate::{Result, Time};

words! {
    ActivityKind {
        Comment = "comment",
        Change = "change",
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Activity {
    pub time: Time,
    pub author: String,
    pub kind: ActivityKind,
    pub text: String,
}
struct_row!(Activity { time, author, kind, text });

/// The author of what happens by itself.
pub(super) const SYSTEM: &str = "vitalfew";

impl Db {
    pub fn comment(&mut self, project: i64, group: i64, author: &str, text: &str) -> Result<Activity> {
        self.backend.lock(project)?;
        let group = self.group(project, group)?.id;
        let comment =
            Activity { time: Time::now(), author: author.into(), kind: ActivityKind::Comment, text: text.into() };
        self.add_activity(project, group, &comment)?;
        Ok(comment)
    }

    pub(super) fn note_change(&mut self, project: i64, group: i64, author: &str, text: String) -> Result<()> {
        let change = Activity { time: Time::now(), author: author.into(), kind: ActivityKind::Change, text };
        self.add_activity(project, group, &change)
    }

    fn add_activity(&mut self, project: i64, group: i64, entry: &Activity) -> Result<()> {
        let row = values![project, group, entry.time, &entry.author, entry.kind, &entry.text];
        self.insert("activity (project, group_id, time, author, kind, text)", "", [row])
    }

    /// The latest 200 entries, newest first.
    pub fn activity(&mut self, project: i64, group: i64) -> Result<Vec<Activity>> {
        let sql = "SELECT time, author, kind, text FROM activity WHERE project = $1 AND group_id = $2
                   ORDER BY id DESC LIMIT 200";
        self.all(sql, &values![project, group])
    }
}
