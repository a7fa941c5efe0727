//! Alerts that no single report causes: spikes, entries into the top 20%, and the weekly digest.

use foldhash::HashMap;
use vitalfew_grouping::Level;

use crate::alerts::{Channel, Event};
use crate::environments::Environments;
use crate::error::Result;
use crate::groups::Status;
use crate::id::{ChannelId, GroupId, ProjectId};
use crate::query::{Filter, Period, Sort};
use crate::sql::{Db, list, values};
use crate::time::{DAY, HOUR, MINUTE, Time};

const SPIKE_AT_LEAST: i64 = 50;
/// Times the hourly mean of the day before.
const SPIKE_FACTOR: i64 = 5;
const SPIKE_QUIET: i64 = 6 * HOUR;
/// An hour is still watched this long after its end, or a spike in its last seconds would never be seen.
const SPIKE_LOOK_BACK: i64 = 10 * MINUTE;
/// With fewer groups or errors than these, "top 20%" says nothing.
const VITAL_GROUPS: usize = 5;
const VITAL_AT_LEAST: i64 = 10;
const WEEK: i64 = 7 * DAY;
/// Monday at 08:00 UTC, counted from a Thursday in 1970.
const DIGEST_OFFSET: i64 = 4 * DAY + 8 * HOUR;

/// Groups that may deserve an alert. Found on a reader, so that the writer is not kept waiting.
pub struct Findings(Vec<(ChannelId, Event, Vec<GroupId>)>);

impl Channel {
    /// What the channel's top 20% and its digest rank, by people.
    pub fn week(&self, now: Time) -> Filter {
        open_bugs(&self.environments, Period::last(WEEK, now))
    }
}

fn open_bugs(environments: &Environments, period: Period) -> Filter {
    let (status, level) = (Some(Status::Open), Some(Level::Error));
    Filter { period, status, level, environments: environments.clone(), ..Filter::default() }
}

impl Db {
    pub fn watched_projects(&mut self) -> Result<Vec<ProjectId>> {
        self.all("SELECT DISTINCT project FROM channels", &[])
    }

    pub fn watch(&mut self, project: ProjectId, now: Time) -> Result<Findings> {
        let (mut findings, mut found) = (Vec::new(), HashMap::default());
        for channel in self.channels(project)? {
            for event in [Event::Spike, Event::Vital].into_iter().filter(|event| channel.events.contains(event)) {
                let key = (event, channel.environments.clone());
                if !found.contains_key(&key) {
                    let groups =
                        if event == Event::Spike { self.spiking(&channel, now)? } else { self.vital(&channel, now)? };
                    found.insert(key.clone(), groups);
                }
                findings.push((channel.id, event, found[&key].clone()));
            }
        }
        Ok(Findings(findings))
    }

    fn spiking(&mut self, channel: &Channel, now: Time) -> Result<Vec<GroupId>> {
        let (mut groups, last_hours_end) = (self.spiking_at(channel, now)?, Time(now.hour() * HOUR - 1));
        if now < last_hours_end + SPIKE_LOOK_BACK {
            groups.extend(self.spiking_at(channel, last_hours_end)?);
            groups.sort_unstable();
            groups.dedup();
        }
        Ok(groups)
    }

    fn spiking_at(&mut self, channel: &Channel, now: Time) -> Result<Vec<GroupId>> {
        let during = |hours| open_bugs(&channel.environments, Period::of_hours(hours));
        let hour = now.hour();
        let usual = self.places(channel.project, &during(hour - 24..hour), Sort::Count, now)?;
        let usual: HashMap<GroupId, i64> = usual.into_iter().map(|place| (place.group, place.count)).collect();
        let mut places = self.places(channel.project, &during(hour..hour + 1), Sort::Count, now)?;
        places.retain(|place| {
            let is_high = place.count * 24 >= SPIKE_FACTOR * usual.get(&place.group).copied().unwrap_or(0);
            // A group in its first hour has no past to spike from, and has had its own alert.
            is_high && place.count >= SPIKE_AT_LEAST && place.first_seen < now - HOUR
        });
        Ok(places.into_iter().map(|place| place.group).collect())
    }

    fn vital(&mut self, channel: &Channel, now: Time) -> Result<Vec<GroupId>> {
        let week = self.places(channel.project, &channel.week(now), Sort::Users, now)?;
        let fifth = if week.len() < VITAL_GROUPS { 0 } else { week.len().div_ceil(5) };
        Ok(week[..fifth].iter().filter(|place| place.count >= VITAL_AT_LEAST).map(|place| place.group).collect())
    }

    /// Queues alerts for the findings that are news, and the digests that are due.
    pub fn raise(&mut self, project: ProjectId, findings: &Findings, now: Time) -> Result<()> {
        self.lock(project)?;
        // Times in the future were written by a clock that ran ahead.
        self.execute("UPDATE announcements SET time = $2 WHERE project = $1 AND time > $2", &values![project, now])?;
        self.execute("UPDATE channels SET digested = $2 WHERE project = $1 AND digested > $2", &values![project, now])?;
        let week_start = now - (now.0 - DIGEST_OFFSET).rem_euclid(WEEK);
        let due = "UPDATE channels SET digested = $2 WHERE project = $1 AND digested < $3 RETURNING id";
        let due: Vec<ChannelId> = self.all(due, &values![project, now, week_start])?;
        for channel in self.channels(project)? {
            for (_, event, groups) in
                findings.0.iter().filter(|(id, _, groups)| *id == channel.id && !groups.is_empty())
            {
                self.announce(&channel, *event, groups, now)?;
            }
            if due.contains(&channel.id) && channel.events.contains(&Event::Digest) {
                self.queue_alert(&channel, Event::Digest, None, now)?;
            }
        }
        Ok(())
    }

    fn announce(&mut self, channel: &Channel, event: Event, groups: &[GroupId], now: Time) -> Result<()> {
        // A group that hovers at the line of the top 20% is announced again only after a day below it.
        let (quiet, renewal) = if event == Event::Spike { (SPIKE_QUIET, SPIKE_QUIET) } else { (DAY, HOUR) };
        let (project, among) = (channel.project, self.among(4));
        let sql = format!(
            "SELECT group_id, time FROM announcements WHERE project = $1 AND channel = $2 AND event = $3 AND group_id {among}"
        );
        let told = self.all(&sql, &values![project, channel.id, event, list(groups.iter().copied())])?;
        let told: HashMap<GroupId, Time> = told.into_iter().collect();
        let is_older = |group: &&GroupId, age| told.get(*group).is_none_or(|time| *time < now - age);
        for group in groups.iter().filter(|group| is_older(group, quiet)) {
            self.queue_alert(channel, event, Some(*group), now)?;
        }
        self.insert(
            "announcements (project, channel, event, group_id, time)",
            "ON CONFLICT (project, channel, event, group_id) DO UPDATE SET time = excluded.time",
            groups
                .iter()
                .filter(|group| is_older(group, renewal))
                .map(|group| values![project, channel.id, event, *group, now]),
        )
    }
}
