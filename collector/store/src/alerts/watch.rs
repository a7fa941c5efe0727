//! Alerts that no single report causes: spikes, entries into the top 20%, and the weekly digest.

use foldhash::HashMap;

use super::Event;
use crate::sql::{Db, values};
use crate::{DAY, Filter, HOUR, Period, Result, Status, Time};

const SPIKE_AT_LEAST: i64 = 50;
/// Times the hourly mean of the day before.
const SPIKE_FACTOR: i64 = 5;
const SPIKE_QUIET: i64 = 6 * HOUR;
/// With fewer groups or errors than these, "top 20%" says nothing.
const VITAL_GROUPS: usize = 5;
const VITAL_AT_LEAST: i64 = 10;
const WEEK: i64 = 7 * DAY;
/// Monday at 08:00 UTC, counted from a Thursday in 1970.
const DIGEST_OFFSET: i64 = 4 * DAY + 8 * HOUR;

/// Groups that may deserve an alert. Found on a reader, so that the writer is not kept waiting.
pub struct Findings {
    spiking: Vec<i64>,
    vital: Vec<i64>,
}

impl Db {
    pub fn watched_projects(&mut self) -> Result<Vec<i64>> {
        self.all("SELECT DISTINCT project FROM channels", &[])
    }

    pub fn watch(&mut self, project: i64, now: Time) -> Result<Findings> {
        let mut open_during = |period| {
            self.by_frequency(project, &Filter { period, status: Some(Status::Open), ..Filter::default() }, now)
        };
        let hour = now.hour();
        let usual: HashMap<i64, i64> = open_during(Period::of_hours(hour - 24..hour))?.into_iter().collect();
        let spiking = open_during(Period::of_hours(hour..hour + 1))?.into_iter().filter(|(id, count)| {
            *count >= SPIKE_AT_LEAST && *count * 24 >= SPIKE_FACTOR * usual.get(id).copied().unwrap_or(0)
        });
        let week = open_during(Period::last(WEEK, now))?;
        let fifth = if week.len() < VITAL_GROUPS { 0 } else { week.len().div_ceil(5) };
        let vital = week[..fifth].iter().filter(|(_, count)| *count >= VITAL_AT_LEAST);
        Ok(Findings { spiking: spiking.map(|(id, _)| id).collect(), vital: vital.map(|(id, _)| *id).collect() })
    }

    /// Queues alerts for the findings that are news, and the digests that are due.
    pub fn raise(&mut self, project: i64, findings: &Findings, now: Time) -> Result<()> {
        self.backend.lock(project)?;
        // A group in its first hour has no past to spike from, and has had its own alert.
        let spikes: Vec<i64> = self.all(
            "UPDATE groups SET spiked_at = $3
             WHERE project = $1 AND id = ANY($2) AND spiked_at < $4 AND first_seen < $5 RETURNING id",
            &values![project, &findings.spiking, now, now - SPIKE_QUIET, now - HOUR],
        )?;
        self.queue_alerts(project, Event::Spike, &spikes, now)?;

        // A group that hovers at the line is announced again only after a day below it.
        let vital =
            "UPDATE groups SET vital_at = $3 WHERE project = $1 AND id = ANY($2) AND vital_at < $4 RETURNING id";
        let entered: Vec<i64> = self.all(vital, &values![project, &findings.vital, now, now - DAY])?;
        self.execute(vital.trim_end_matches(" RETURNING id"), &values![project, &findings.vital, now, now - HOUR])?;
        self.queue_alerts(project, Event::Vital, &entered, now)?;

        let week_start = now - (now.0 - DIGEST_OFFSET).rem_euclid(WEEK);
        let due = "UPDATE channels SET digested = $2 WHERE project = $1 AND digested < $3 RETURNING id";
        let due: Vec<i64> = self.all(due, &values![project, now, week_start])?;
        let channels = self.channels(project)?;
        let readers =
            channels.iter().filter(|channel| due.contains(&channel.id) && channel.events.contains(&Event::Digest));
        let rows = readers.map(|channel| values![project, channel.id, Event::Digest, now]);
        self.insert("alerts (project, channel, event, created)", "", rows)
    }
}
