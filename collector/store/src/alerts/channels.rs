use serde::Serialize;
use utoipa::ToSchema;

use crate::sql::{Db, FromRow, Json, Row, values, words};
use crate::{Error, Result, Time};

const MOST_CHANNELS: usize = 20;

words! {
    ChannelKind {
        Webhook = "webhook",
        Slack = "slack",
        Email = "email",
    }
}

words! {
    Event {
        Regression = "regression",
        Spike = "spike",
        /// A group entered the top 20%.
        Vital = "vital",
        New = "new",
        Digest = "digest",
    }
}

/// Where a project's alerts go.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Channel {
    pub id: i64,
    #[serde(skip)]
    pub project: i64,
    pub kind: ChannelKind,
    /// A URL, or an e-mail address.
    pub target: String,
    /// The key that signs a webhook's requests.
    pub secret: String,
    pub events: Vec<Event>,
    /// Failed deliveries since the last good one.
    pub failures: i64,
    pub last_error: Option<String>,
}

pub(super) const COLUMNS: &str = "id, project, kind, target, secret, events, failures, last_error";

impl FromRow for Channel {
    fn from_row(row: &mut Row) -> Result<Self> {
        let (id, project, kind, target, secret, Json(events)) = FromRow::from_row(row)?;
        Ok(Self { id, project, kind, target, secret, events, failures: row.take()?, last_error: row.take()? })
    }
}

impl Db {
    pub fn channels(&mut self, project: i64) -> Result<Vec<Channel>> {
        self.all(&format!("SELECT {COLUMNS} FROM channels WHERE project = $1 ORDER BY id"), &values![project])
    }

    pub fn channel(&mut self, project: i64, id: i64) -> Result<Channel> {
        self.channels(project)?.into_iter().find(|channel| channel.id == id).ok_or(Error::NotFound("channel"))
    }

    pub fn add_channel(
        &mut self,
        project: i64,
        kind: ChannelKind,
        target: &str,
        secret: &str,
        events: &[Event],
    ) -> Result<Channel> {
        self.backend.lock(project)?;
        if self.channels(project)?.len() >= MOST_CHANNELS {
            return Err(Error::Conflict(format!("a project has at most {MOST_CHANNELS} alert channels")));
        }
        let insert =
            "INSERT INTO channels (project, kind, target, secret, events, digested) VALUES ($1, $2, $3, $4, $5, $6)";
        let row = values![project, kind, target, secret, Json(events), Time::now()];
        self.one(&format!("{insert} RETURNING {COLUMNS}"), &row)
    }

    pub fn remove_channel(&mut self, project: i64, id: i64) -> Result<()> {
        self.backend.lock(project)?;
        self.execute("DELETE FROM alerts WHERE project = $1 AND channel = $2", &values![project, id])?;
        self.change("channel", "DELETE FROM channels WHERE project = $1 AND id = $2", &values![project, id])
    }
}
