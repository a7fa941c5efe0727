//! A group's status, and what reopens it. Pure.

use serde::{Deserialize, Serialize};

use crate::releases::Arrivals;
use crate::sql::words;
use crate::time::Time;

words! {
    Status {
        Open = "open",
        Resolved = "resolved",
        Ignored = "ignored",
        Snoozed = "snoozed",
    }
}

/// Stored as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub(crate) enum State {
    Open,
    Resolved(Resolution),
    /// Open again. The resolution holds once more if what broke it turns out to be another bug.
    Regressed {
        release: Option<String>,
        resolution: Option<Resolution>,
    },
    Ignored,
    /// Until a time, or for so many more errors, whichever comes first.
    Snoozed {
        until: Option<Time>,
        errors_left: Option<i64>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resolution {
    pub at: Time,
    pub fix: Fix,
}

/// The first release that should not have the bug.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Fix {
    /// One that a person named. It need not have been deployed.
    In(String),
    Latest(Known),
    Next(Known),
}

/// The releases as they stood when a group was resolved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Known {
    /// The latest that was live.
    pub latest: Option<String>,
    /// The newest that had shown the bug: among the live ones, and among all.
    pub live_with_bug: Option<String>,
    pub with_bug: Option<String>,
}

/// Errors of one group, release and environment.
pub(super) struct Sighting<'a> {
    pub time: Time,
    pub errors: i64,
    pub is_live: bool,
    pub release: Option<SeenRelease<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct SeenRelease<'a> {
    pub name: &'a str,
    pub first_seen: Time,
    /// When it went live. For a sighting in a test environment, this is `first_seen`.
    pub deployed: Time,
}

impl Fix {
    pub(super) fn releases(&self) -> Vec<&str> {
        match self {
            Self::In(name) => vec![name],
            Self::Latest(known) | Self::Next(known) => [&known.latest, &known.live_with_bug, &known.with_bug]
                .into_iter()
                .flatten()
                .map(String::as_str)
                .collect(),
        }
    }
}

impl Resolution {
    /// Whether a sighting, in any environment, shows the bug where it should be fixed.
    pub(super) fn is_broken_by(&self, sighting: &Sighting, order: &Arrivals, now: Time) -> bool {
        // Decided while the clock ran ahead, which must not hide the bug until the clock gets there again.
        let at = if self.at > now { Time::default() } else { self.at };
        let Some(release) = sighting.release.filter(|_| sighting.time > at) else { return sighting.time > at };
        let is_from = |fixed: &String| release.name == fixed || order.is_after(release.name, fixed);
        let is_after = |other: &Option<String>| other.as_ref().is_none_or(|other| order.is_after(release.name, other));
        // The latest release may have been a typo, so those that had the bug say which are stale tabs.
        let is_next = |known: &Known| {
            let was_built_with_bug = release.first_seen <= at && !is_after(&known.with_bug);
            release.deployed > at && is_after(&known.live_with_bug) && !was_built_with_bug
        };
        match &self.fix {
            Fix::In(fixed) => is_from(fixed) || order.is_build_of(release.name, fixed),
            Fix::Latest(known) => known.latest.as_ref().is_none_or(is_from) || is_next(known),
            Fix::Next(known) => is_next(known),
        }
    }
}

impl State {
    pub fn status(&self) -> Status {
        match self {
            Self::Open | Self::Regressed { .. } => Status::Open,
            Self::Resolved(_) => Status::Resolved,
            Self::Ignored => Status::Ignored,
            Self::Snoozed { .. } => Status::Snoozed,
        }
    }

    /// Whether a sighting in this release could mean anything.
    pub fn watches(&self, release: Option<&str>) -> bool {
        match self {
            Self::Resolved(_) | Self::Snoozed { errors_left: Some(_), .. } => true,
            Self::Regressed { release: Some(own), .. } => release == Some(own),
            _ => false,
        }
    }

    /// The state after a sighting. Test environments change nothing.
    pub(super) fn after(self, sighting: &Sighting, order: &Arrivals, now: Time) -> Self {
        match self {
            state if !sighting.is_live => state,
            Self::Resolved(resolution) if resolution.is_broken_by(sighting, order, now) => Self::Regressed {
                release: sighting.release.map(|release| release.name.to_owned()),
                resolution: Some(resolution),
            },
            Self::Snoozed { errors_left: Some(left), .. } if left <= sighting.errors => Self::Open,
            Self::Snoozed { until, errors_left } => {
                Self::Snoozed { until, errors_left: errors_left.map(|left| left - sighting.errors) }
            }
            state => state,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECIDED: Time = Time(100);
    const BEFORE: Time = Time(50);
    const AFTER: Time = Time(150);
    const NOW: Time = Time(200);

    fn known(latest: &str, live_with_bug: &str, with_bug: &str) -> Known {
        let name = |name: &str| (!name.is_empty()).then(|| name.to_owned());
        Known { latest: name(latest), live_with_bug: name(live_with_bug), with_bug: name(with_bug) }
    }

    fn seen(name: &str, first_seen: Time, deployed: Time) -> Sighting<'_> {
        let release = (!name.is_empty()).then_some(SeenRelease { name, first_seen, deployed });
        Sighting { time: AFTER, errors: 1, is_live: true, release }
    }

    #[test]
    fn what_reopens_a_resolved_group() {
        let (old, new) = (|name| seen(name, BEFORE, BEFORE), |name| seen(name, AFTER, AFTER));
        let promoted = |name| seen(name, BEFORE, AFTER);
        let (named, latest) = (|| Fix::In("1.2".into()), || Fix::Latest(known("1.1", "1.0", "1.0")));
        let next = || Fix::Next(known("1.1", "1.0", "1.2"));
        let table = [
            ("the named release", named(), new("1.2"), true),
            ("one after the named", named(), new("1.10"), true),
            ("one before the named", named(), new("1.1"), false),
            ("no release", named(), old(""), true),
            ("a test environment", named(), Sighting { is_live: false, ..new("1.2") }, false),
            ("an error from before the decision", named(), Sighting { time: BEFORE, ..old("1.2") }, false),
            ("the latest", latest(), old("1.1"), true),
            ("a stale tab", latest(), old("1.0"), false),
            ("a stale tab on a release that was never seen", latest(), new("0.9"), false),
            ("a deploy below a mistyped latest", Fix::Latest(known("999.0", "1.0", "1.0")), new("1.1"), true),
            ("the release that is still live", next(), old("1.1"), false),
            ("a build that had the bug in staging", next(), promoted("1.2"), false),
            ("a later build from staging", next(), promoted("1.3"), true),
            ("the next deploy", next(), new("1.3"), true),
            ("a fix below what staging has", next(), new("1.1.1"), true),
            ("a project without releases", Fix::Next(Known::default()), old(""), true),
            ("a project's first release", Fix::Next(Known::default()), new("f3a9c01"), true),
        ];
        for (what, fix, sighting, reopens) in table {
            let state = State::Resolved(Resolution { at: DECIDED, fix }).after(&sighting, &Arrivals::default(), NOW);
            assert_eq!(matches!(state, State::Regressed { .. }), reopens, "{what}");
        }
    }

    #[test]
    fn a_decision_from_a_clock_that_ran_ahead_hides_nothing() {
        let state = State::Resolved(Resolution { at: NOW + 1_000, fix: Fix::Latest(Known::default()) });
        assert_eq!(state.after(&seen("", BEFORE, BEFORE), &Arrivals::default(), NOW).status(), Status::Open);
    }

    #[test]
    fn what_other_states_become() {
        let snoozed = |errors_left| State::Snoozed { until: Some(NOW), errors_left };
        let errors = |errors, is_live| Sighting { errors, is_live, ..seen("9.0", AFTER, AFTER) };
        for (state, sighting, expected) in [
            (State::Open, errors(5, true), State::Open),
            (State::Ignored, errors(5, true), State::Ignored),
            (snoozed(None), errors(5, true), snoozed(None)),
            (snoozed(Some(6)), errors(5, true), snoozed(Some(1))),
            (snoozed(Some(5)), errors(5, true), State::Open),
            (snoozed(Some(5)), errors(5, false), snoozed(Some(5))),
        ] {
            assert_eq!(state.after(&sighting, &Arrivals::default(), NOW), expected);
        }
    }
}
