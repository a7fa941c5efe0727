//! Where and when each release has run, and its visits there.

use std::collections::BTreeMap;

use crate::environments::Environments;
use crate::error::Result;
use crate::id::ProjectId;
use crate::sql::{Db, FromRow, OrEmpty, Row, values};
use crate::time::{MINUTE, Time};

/// A refusal that names no release is held against those that were heard from within this time before it.
const RECENT: i64 = 10 * MINUTE;

/// A release in one environment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Presence {
    pub first_seen: Time,
    pub last_seen: Time,
    pub visits: i64,
    pub errored: i64,
    /// Reports that a limit turned away.
    pub refused: i64,
}

impl Presence {
    pub fn at(time: Time) -> Self {
        Self { first_seen: time, last_seen: time, visits: 0, errored: 0, refused: 0 }
    }

    pub fn add(&mut self, other: Self) {
        *self = Self {
            first_seen: self.first_seen.min(other.first_seen),
            last_seen: self.last_seen.max(other.last_seen),
            visits: self.visits + other.visits,
            errored: self.errored + other.errored,
            refused: self.refused + other.refused,
        };
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ReleaseEnvironment {
    pub release: String,
    pub environment: Option<String>,
    pub presence: Presence,
}

impl FromRow for ReleaseEnvironment {
    fn from_row(row: &mut Row) -> Result<Self> {
        let (release, OrEmpty(environment), first_seen, last_seen, visits, errored, refused) = FromRow::from_row(row)?;
        Ok(Self { release, environment, presence: Presence { first_seen, last_seen, visits, errored, refused } })
    }
}

const COLUMNS: &str = "release, environment, first_seen, last_seen, visits, errored, refused";

/// Visits that began, and visits that met their first error, by hour, release, environment and browser.
pub(crate) type Visits<'a> = BTreeMap<(i64, [Option<&'a str>; 3]), (i64, i64)>;

impl Db {
    /// Where one release has run, or all.
    pub(crate) fn presences(&mut self, project: ProjectId, release: Option<&str>) -> Result<Vec<ReleaseEnvironment>> {
        let all = format!("SELECT {COLUMNS} FROM release_environments WHERE project = $1");
        match release {
            Some(release) => self.all(&format!("{all} AND release = $2"), &values![project, release]),
            None => self.all(&all, &values![project]),
        }
    }

    /// Where the releases have run that reached any environment at or after a time.
    pub(crate) fn presences_since(&mut self, project: ProjectId, since: Time) -> Result<Vec<ReleaseEnvironment>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM release_environments WHERE project = $1
             AND release IN (SELECT release FROM release_environments WHERE project = $1 AND first_seen >= $2)"
        );
        self.all(&sql, &values![project, since])
    }

    pub(crate) fn add_presence(
        &mut self,
        project: ProjectId,
        release: &str,
        environment: Option<&str>,
        mut more: Presence,
    ) -> Result<()> {
        let known = self.presences(project, Some(release))?;
        if known.is_empty() {
            self.note_release(project, release, more.first_seen)?;
        }
        known
            .iter()
            .filter(|known| known.environment.as_deref() == environment)
            .for_each(|known| more.add(known.presence));
        let Presence { first_seen, last_seen, visits, errored, refused } = more;
        self.insert(
            &format!("release_environments (project, {COLUMNS})"),
            "ON CONFLICT (project, release, environment) DO UPDATE SET first_seen = excluded.first_seen,
             last_seen = excluded.last_seen, visits = excluded.visits, errored = excluded.errored, refused = excluded.refused",
            [values![project, release, OrEmpty(environment), first_seen, last_seen, visits, errored, refused]],
        )
    }

    /// Counts requests that were refused unread against the releases that may have sent them.
    pub(crate) fn add_unread_refusals(&mut self, project: ProjectId, time: Time, count: i64) -> Result<()> {
        let sql = "UPDATE release_environments SET refused = refused + $4
                   WHERE project = $1 AND first_seen <= $2 AND last_seen >= $3";
        self.execute(sql, &values![project, time, time - RECENT, count]).map(drop)
    }

    pub(crate) fn add_visits(&mut self, project: ProjectId, visits: &Visits) -> Result<()> {
        let (mut daily, mut hourly) = (Visits::new(), BTreeMap::new());
        for (&(hour, names), (started, errored)) in visits {
            let sum = daily.entry((hour.div_euclid(24), names)).or_default();
            *sum = (sum.0 + started, sum.1 + errored);
            *hourly.entry((hour, names[1])).or_insert(0) += started;
        }
        self.insert(
            "visits (project, day, release, environment, browser, started, errored)",
            "ON CONFLICT (project, day, release, environment, browser)
             DO UPDATE SET started = visits.started + excluded.started, errored = visits.errored + excluded.errored",
            daily.into_iter().map(|((day, names), (started, errored))| {
                let [release, environment, browser] = names.map(OrEmpty);
                values![project, day, release, environment, browser, started, errored]
            }),
        )?;
        self.insert(
            "traffic (project, hour, environment, visits)",
            "ON CONFLICT (project, hour, environment) DO UPDATE SET visits = traffic.visits + excluded.visits",
            hourly
                .into_iter()
                .map(|((hour, environment), visits)| values![project, hour, OrEmpty(environment), visits]),
        )
    }

    /// The visits to some environments in a range of hours.
    pub(crate) fn traffic(
        &mut self,
        project: ProjectId,
        hours: std::ops::Range<i64>,
        to: &Environments,
    ) -> Result<i64> {
        let tests = self.settings(project)?.test_environments;
        let sql = "SELECT environment, CAST(SUM(visits) AS BIGINT) FROM traffic
                   WHERE project = $1 AND hour >= $2 AND hour < $3 GROUP BY environment";
        let sums: Vec<(OrEmpty<String>, i64)> = self.all(sql, &values![project, hours.start, hours.end])?;
        Ok(sums.into_iter().filter(|(name, _)| to.takes(name.0.as_deref(), &tests)).map(|(_, visits)| visits).sum())
    }
}
