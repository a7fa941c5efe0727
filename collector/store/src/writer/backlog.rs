//! Which projects have reports that are committed but not yet counted, and whose roll-up comes next.
//!
//! A roll-up rewrites a few rows for each group, however few reports the group has had. So when many projects send at
//! once, each waits longer and then counts more reports for the same work.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use foldhash::HashMap;

use crate::id::ProjectId;

const SECOND: Duration = Duration::from_secs(1);
/// A project's roll-up is due when its oldest uncounted report has waited this long.
pub(super) const USUAL_WAIT: Duration = SECOND;
/// After a roll-up, the writer only commits for this many times as long.
const REST: u32 = 4;
/// A project that has waited this long is rolled up even during a rest.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// So is a project with this many reports, since a roll-up holds them all in memory.
const MOST_REPORTS: usize = 4_096;
/// With more reports, a page is not made to wait for their roll-up.
const BUSY_REPORTS: usize = 1_000;
const FLOOD_PER_SECOND: usize = 4_000;

struct Uncounted {
    reports: usize,
    since: Instant,
}

struct State {
    projects: HashMap<ProjectId, Uncounted>,
    rest_until: Instant,
    /// The reports of the second that began then, and of the one before.
    second: Instant,
    arrivals: [usize; 2],
}

pub(crate) struct Backlog(Mutex<State>);

impl Backlog {
    pub fn new(now: Instant) -> Self {
        Self(Mutex::new(State { projects: HashMap::default(), rest_until: now, second: now, arrivals: [0; 2] }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, committed: impl IntoIterator<Item = (ProjectId, usize)>, now: Instant) {
        let mut state = self.state();
        if now - state.second >= SECOND {
            let before = if now - state.second < 2 * SECOND { state.arrivals[0] } else { 0 };
            (state.second, state.arrivals) = (now, [0, before]);
        }
        for (project, reports) in committed {
            state.projects.entry(project).or_insert(Uncounted { reports: 0, since: now }).reports += reports;
            state.arrivals[0] += reports;
        }
    }

    pub fn remove(&self, project: ProjectId) {
        self.state().projects.remove(&project);
    }

    /// The projects to roll up now, the most pressing first.
    pub(super) fn due(&self, now: Instant, most: usize) -> Vec<ProjectId> {
        let state = self.state();
        let is_resting = now < state.rest_until;
        let is_pressing = |one: &Uncounted| one.reports >= MOST_REPORTS || now - one.since >= LONGEST_WAIT;
        let due =
            state.projects.iter().filter(|(_, one)| is_pressing(one) || !is_resting && now - one.since >= USUAL_WAIT);
        let mut due = Vec::from_iter(due.map(|(project, one)| (!is_pressing(one), one.since, *project)));
        due.sort_unstable();
        due.into_iter().take(most).map(|(.., project)| project).collect()
    }

    /// How long it is until a roll-up falls due by itself, if any will.
    pub(super) fn next_due(&self, now: Instant) -> Option<Duration> {
        let state = self.state();
        let oldest = state.projects.values().map(|one| one.since).min()?;
        Some((oldest + USUAL_WAIT).max(state.rest_until).min(oldest + LONGEST_WAIT) - now)
    }

    /// Notes a roll-up that ran from `started` until now.
    pub(super) fn rest(&self, started: Instant, now: Instant) {
        self.state().rest_until = now + (REST * (now - started)).min(SECOND);
    }

    /// Whether a project has many uncounted reports, and none of them is much older than a second.
    pub fn is_busy(&self, project: ProjectId, now: Instant) -> bool {
        let is_busy = |one: &Uncounted| one.reports > BUSY_REPORTS && now - one.since < 2 * USUAL_WAIT;
        self.state().projects.get(&project).is_some_and(is_busy)
    }

    pub fn is_flooded(&self, now: Instant) -> bool {
        let state = self.state();
        now - state.second < 2 * SECOND && state.arrivals.iter().any(|reports| *reports > FLOOD_PER_SECOND)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MOMENT: Duration = Duration::from_millis(10);
    const PROJECTS: [ProjectId; 3] = [ProjectId(1), ProjectId(2), ProjectId(3)];

    #[test]
    fn the_project_that_has_waited_longest_is_counted_first() {
        let (start, [first, second, _]) = (Instant::now(), PROJECTS);
        let backlog = Backlog::new(start);
        backlog.add([(second, 1)], start);
        backlog.add([(first, 1), (second, 1)], start + MOMENT);
        assert_eq!(backlog.due(start + MOMENT, 9), []);
        assert_eq!(backlog.next_due(start + MOMENT), Some(USUAL_WAIT - MOMENT));
        assert_eq!(backlog.due(start + USUAL_WAIT, 9), [second]);
        assert_eq!(backlog.due(start + 2 * USUAL_WAIT, 9), [second, first]);
    }

    #[test]
    fn roll_ups_give_way_to_commits_unless_they_are_large_or_late() {
        let (start, [late, large, other]) = (Instant::now(), PROJECTS);
        let (backlog, now) = (Backlog::new(start), start + LONGEST_WAIT);
        backlog.add([(late, 1)], start);
        backlog.add([(other, 1)], start + SECOND);
        backlog.add([(large, MOST_REPORTS)], now);
        backlog.rest(now - MOMENT, now);
        assert_eq!(backlog.due(now, 9), [late, large]);
        assert_eq!(backlog.due(now + REST * MOMENT, 9), [late, large, other]);
    }

    #[test]
    fn a_page_is_behind_only_under_its_own_projects_load_and_never_by_long() {
        let (start, [busy, quiet, _]) = (Instant::now(), PROJECTS);
        let backlog = Backlog::new(start);
        backlog.add([(busy, 5_000), (quiet, 1)], start);
        assert!(backlog.is_busy(busy, start) && backlog.is_flooded(start));
        assert!(!backlog.is_busy(quiet, start));
        assert!(!backlog.is_busy(busy, start + 3 * SECOND) && !backlog.is_flooded(start + 3 * SECOND));
    }
}
