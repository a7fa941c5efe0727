//! Status: what people decide about a group, and what undoes it.

use super::activity::SYSTEM;
use super::{GROUP_COLUMNS, Group, Status};
use crate::sql::{Db, values};
use crate::{Error, Event, Result, Time};

#[derive(Clone, Debug)]
pub enum Decision {
    Open,
    Resolve(FixedIn),
    Ignore,
    /// Until a time, or until this many more occurrences, whichever comes first.
    Snooze {
        until: Option<Time>,
        more: Option<i64>,
    },
}

/// The first release that should not have the bug.
#[derive(Clone, Debug)]
pub enum FixedIn {
    Latest,
    Next,
    Release(String),
}

impl Db {
    pub fn decide(&mut self, project: i64, group: i64, decision: &Decision, author: &str) -> Result<()> {
        self.roll_up(project)?;
        let group = self.group(project, group)?;
        let (mut release, mut after, mut until, mut total) = (None, false, None, None);
        let mut newest_with_bug = None;
        let (status, told) = match decision {
            Decision::Open => (Status::Open, "reopened this".to_owned()),
            Decision::Ignore => (Status::Ignored, "ignored this".to_owned()),
            Decision::Resolve(fixed) => {
                after = matches!(fixed, FixedIn::Next);
                release = match fixed {
                    FixedIn::Release(name) => Some(name.clone()),
                    FixedIn::Latest | FixedIn::Next => {
                        let order = self.release_order(project)?;
                        let seen_in = "SELECT DISTINCT release FROM variants WHERE project = $1 AND group_id = $2";
                        let seen_in: Vec<String> = self.all(seen_in, &values![project, group.id])?;
                        newest_with_bug = seen_in.into_iter().max_by_key(|release| order.position(release));
                        order.latest()
                    }
                };
                let place = release.as_ref().map(|name| format!(" {} {name}", if after { "after" } else { "in" }));
                (Status::Resolved, format!("resolved this{}", place.unwrap_or_default()))
            }
            Decision::Snooze { until: time, more } => {
                (until, total) = (*time, more.map(|more| group.total + more));
                let time = time.map(|time| format!("until {}", time.timestamp().strftime("%Y-%m-%d %H:%M UTC")));
                let ends: Vec<String> =
                    time.into_iter().chain(more.map(|more| format!("for {more} more errors"))).collect();
                (Status::Snoozed, format!("snoozed this {}", ends.join(" or ")))
            }
        };
        self.execute(
            "UPDATE groups SET status = $3, decided = $4, resolved_in = $5, resolved_after = $6, snooze_until = $7,
             snooze_count = $8, resolved_over = $9, regressed = 0 WHERE project = $1 AND id = $2",
            &values![project, group.id, status, Time::now(), release, after, until, total, newest_with_bug],
        )?;
        self.note_change(project, group.id, author, told)
    }

    pub fn assign(&mut self, project: i64, group: i64, account: Option<i64>, author: &str) -> Result<()> {
        self.backend.lock(project)?;
        let group = self.group(project, group)?.id;
        let told = match account {
            None => "unassigned this".to_owned(),
            Some(id) => {
                let member = self.members_of(project)?.into_iter().find(|member| member.account == id);
                format!("assigned this to {}", member.ok_or(Error::NotFound("member"))?.name)
            }
        };
        self.execute(
            "UPDATE groups SET assignee = $3 WHERE project = $1 AND id = $2",
            &values![project, group, account],
        )?;
        self.note_change(project, group, author, told)
    }

    /// Reopens those of the groups that are resolved and back, or snoozed and past their count.
    pub(crate) fn reopen_returned(&mut self, project: i64, groups: &[i64], now: Time) -> Result<()> {
        if groups.is_empty() {
            return Ok(());
        }
        let sql = format!(
            "SELECT {GROUP_COLUMNS} FROM groups WHERE project = $1 AND id = ANY($2)
             AND (status = 'resolved' AND last_seen > decided OR status = 'snoozed' AND count >= snooze_count)"
        );
        let candidates: Vec<Group> = self.all(&sql, &values![project, groups])?;
        if candidates.is_empty() {
            return Ok(());
        }
        let order = self.release_order(project)?;
        for group in candidates {
            if group.status == Status::Snoozed {
                self.wake(project, group.id, now)?;
                continue;
            }
            // A variant that waits for its map may turn out to be another bug.
            let releases: Vec<String> = self.all(
                "SELECT DISTINCT release FROM variants v WHERE project = $1 AND group_id = $2
                 AND last_seen > (SELECT decided FROM groups WHERE project = $1 AND id = $2)
                 AND NOT EXISTS (SELECT 1 FROM stale_variants s WHERE s.project = $1 AND s.variant = v.id)",
                &values![project, group.id],
            )?;
            let should_be_fixed = |release: &&String| match &group.resolved_in {
                Some(fixed) if *release == fixed => !group.resolved_after,
                Some(fixed) => release.is_empty() || order.is_after(release, fixed),
                None => !(group.resolved_after && release.is_empty()),
            };
            // The latest release may have been a staging build or a typo. One deployed since is no stale tab either.
            let decision = "SELECT decided, resolved_over FROM groups WHERE project = $1 AND id = $2";
            let (decided, over): (Time, Option<String>) = self.one(decision, &values![project, group.id])?;
            let deployed_since = |release: &&String| {
                let is_newer = over.as_ref().is_some_and(|over| over.is_empty() || order.is_after(release, over));
                is_newer && order.position(release).is_some_and(|position| order.0[position].1 > decided)
            };
            if let Some(release) = releases.iter().find(|release| should_be_fixed(release) || deployed_since(release)) {
                self.regress(project, group.id, release, now)?;
            }
        }
        Ok(())
    }

    fn regress(&mut self, project: i64, group: i64, release: &str, now: Time) -> Result<()> {
        let sql = "UPDATE groups SET status = 'open', regressed = 1, regressed_in = $3, resolved_in = NULL,
                   resolved_after = 0 WHERE project = $1 AND id = $2";
        self.execute(sql, &values![project, group, release])?;
        let place = if release.is_empty() { String::new() } else { format!(" in {release}") };
        self.note_change(project, group, SYSTEM, format!("reopened this: it came back{place}"))?;
        self.queue_alerts(project, Event::Regression, &[group], now)
    }

    pub fn end_snoozes(&mut self, project: i64, now: Time) -> Result<()> {
        self.backend.lock(project)?;
        let over = "SELECT id FROM groups WHERE project = $1 AND snooze_until <= $2";
        self.all(over, &values![project, now])?.into_iter().try_for_each(|group| self.wake(project, group, now))
    }

    pub fn projects_with_ended_snoozes(&mut self, now: Time) -> Result<Vec<i64>> {
        self.all("SELECT DISTINCT project FROM groups WHERE snooze_until <= $1", &values![now])
    }

    fn wake(&mut self, project: i64, group: i64, now: Time) -> Result<()> {
        let sql = "UPDATE groups SET status = 'open', decided = $3, snooze_until = NULL, snooze_count = NULL
                   WHERE project = $1 AND id = $2";
        self.execute(sql, &values![project, group, now])?;
        self.note_change(project, group, SYSTEM, "reopened this: its snooze ended".into())
    }
}
