//! Whether a release is good enough to go on. The command and the release's page show the same verdict.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use vitalfew_grouping::Level;

use super::releases::{ReleaseChanges, Run};
use crate::environments::Environments;
use crate::error::Result;
use crate::groups::Group;
use crate::id::ProjectId;
use crate::sql::{Db, words};

const NAMED_GROUPS: usize = 5;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
pub struct Thresholds {
    pub min_visits: i64,
    /// In percent.
    pub min_error_free: f64,
    /// In percentage points.
    pub max_drop: f64,
    pub max_new: usize,
    pub max_regressed: usize,
    pub max_refused: i64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { min_visits: 100, min_error_free: 0.0, max_drop: 1.0, max_new: 0, max_regressed: 0, max_refused: 0 }
    }
}

words! {
    Judgement {
        Pass = "pass",
        Fail = "fail",
        /// More visits would settle it.
        TooFewVisits = "too_few_visits",
        /// Some of its reports were folded or refused, so its bugs are not all known.
        Incomplete = "incomplete",
    }
}

/// A release's visits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Health {
    pub name: String,
    pub visits: i64,
    pub errored_visits: i64,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Verdict {
    pub verdict: Judgement,
    /// Such as "Release 1.4 passes: 99.20% of 250 visits are error-free."
    pub summary: String,
    /// A line for each threshold that was crossed, and for each group that it names.
    pub reasons: Vec<String>,
    /// Says what was compared with what.
    pub compared: String,
    /// Those that were judged. Null stands for none.
    pub environments: Vec<Option<String>>,
    pub release: Health,
    /// The last earlier release that had enough visits in those environments.
    pub baseline: Option<Health>,
    pub new: usize,
    pub regressed: usize,
    pub folded: i64,
    pub refused: i64,
    pub thresholds: Thresholds,
}

/// All that a verdict rests on.
#[derive(Default)]
struct Facts {
    environments: Vec<Option<String>>,
    /// Its visits, and how many met an error.
    visits: (i64, i64),
    baseline: Option<Health>,
    /// Each as `#id title`.
    new: Vec<String>,
    regressed: Vec<String>,
    folded: i64,
    refused: i64,
}

fn counted(number: i64, one: &str, several: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { several })
}

impl Health {
    /// In percent, if there are enough visits to say.
    fn error_free(&self, least: i64) -> Option<f64> {
        let share = (self.visits - self.errored_visits) as f64 * 100.0 / self.visits as f64;
        (self.visits >= least.max(1)).then_some(share)
    }
}

impl Thresholds {
    fn crossed(&self, release: &Health, facts: &Facts) -> Vec<String> {
        // So that a share exactly at its threshold is not failed by binary fractions.
        const ROUNDING: f64 = 1e-9;
        let mut reasons = Vec::new();
        if let Some(share) = release.error_free(self.min_visits) {
            if share + ROUNDING < self.min_error_free {
                reasons.push(format!(
                    "- {share:.2}% of visits are error-free, and --min-error-free is {}",
                    self.min_error_free
                ));
            }
            if let Some((baseline, before)) =
                facts.baseline.as_ref().and_then(|one| Some((&one.name, one.error_free(0)?)))
                && before - share > self.max_drop + ROUNDING
            {
                let limit = self.max_drop;
                reasons.push(format!(
                    "- error-free visits fell from {before:.2}% in {baseline} to {share:.2}%, and --max-drop is {limit}"
                ));
            }
        }
        for (kind, groups, most) in
            [("new", &facts.new, self.max_new), ("regressed", &facts.regressed, self.max_regressed)]
        {
            if groups.len() > most {
                reasons.push(format!("- {kind} groups: {}, and --max-{kind} is {most}", groups.len()));
                reasons.extend(groups.iter().take(NAMED_GROUPS).map(|group| format!("    {group}")));
            }
        }
        reasons
    }

    fn judge(self, name: &str, facts: Facts) -> Verdict {
        let (visits, errored_visits) = facts.visits;
        let release = Health { name: name.to_owned(), visits, errored_visits };
        let reasons = self.crossed(&release, &facts);
        let unjudged = |why: String| format!("cannot be judged: {why}.");
        let (verdict, words) = if !reasons.is_empty() {
            (Judgement::Fail, "fails:".to_owned())
        } else if facts.folded > 0 {
            (
                Judgement::Incomplete,
                unjudged(format!("{} of its errors were folded by the daily limit on new groups", facts.folded)),
            )
        } else if facts.refused > self.max_refused {
            let (refused, most) = (facts.refused, self.max_refused);
            (
                Judgement::Incomplete,
                unjudged(format!(
                    "{} refused while it ran, and --max-refused is {most}",
                    counted(refused, "report was", "reports were")
                )),
            )
        } else if facts.environments.is_empty() {
            (Judgement::TooFewVisits, unjudged("no visit or report has named it".into()))
        } else if visits < self.min_visits {
            (
                Judgement::TooFewVisits,
                unjudged(format!("{}, and --min-visits is {}", counted(visits, "visit", "visits"), self.min_visits)),
            )
        } else {
            let share = release
                .error_free(0)
                .map(|share| format!(": {share:.2}% of {} error-free", counted(visits, "visit is", "visits are")));
            (Judgement::Pass, format!("passes{}.", share.unwrap_or_default()))
        };
        let Facts { environments, baseline, folded, refused, .. } = facts;
        let (summary, compared) =
            (format!("Release {name} {words}"), self.comparison(&release, baseline.as_ref(), &environments));
        let (new, regressed) = (facts.new.len(), facts.regressed.len());
        Verdict {
            verdict,
            summary,
            reasons,
            compared,
            environments,
            release,
            baseline,
            new,
            regressed,
            folded,
            refused,
            thresholds: self,
        }
    }

    fn comparison(&self, release: &Health, baseline: Option<&Health>, environments: &[Option<String>]) -> String {
        let told = |one: &Health| {
            format!("{} ({} of {} met an error)", one.name, one.errored_visits, counted(one.visits, "visit", "visits"))
        };
        let place =
            Vec::from_iter(environments.iter().map(|one| one.as_deref().unwrap_or(Environments::NONE))).join(", ");
        match baseline {
            _ if environments.is_empty() => "Nothing was compared.".to_owned(),
            Some(baseline) => {
                format!("Compared {} with {} in the environments: {place}.", told(release), told(baseline))
            }
            None => format!(
                "Judged {} in the environments: {place}. No earlier release had {} there.",
                told(release),
                counted(self.min_visits.max(1), "visit", "visits")
            ),
        }
    }
}

impl Db {
    /// Judges a release in some environments. By default those are the live ones, or all where it has run in none.
    pub fn gate(
        &mut self,
        project: ProjectId,
        name: &str,
        chosen: Option<Environments>,
        thresholds: Thresholds,
    ) -> Result<Verdict> {
        let tests = self.settings(project)?.test_environments;
        let is_live = self.presences(project, Some(name))?.iter().any(|one| tests.is_live(one.environment.as_deref()));
        let scope = chosen.unwrap_or_else(|| if is_live { Environments::live() } else { Environments::all() });
        let (selection, runs) = self.runs(project, &scope)?;
        let Some(position) = runs.iter().position(|run| run.record.name == name && !run.places.is_empty()) else {
            return Ok(thresholds.judge(name, Facts::default()));
        };
        let (run, earlier) = (&runs[position], &runs[..position]);
        let ReleaseChanges { release, new, regressed, .. } = self.changes(&selection, run, earlier)?;
        let bugs = |groups: Vec<Group>| {
            groups
                .iter()
                .filter(|group| group.level >= Level::Error)
                .map(|group| format!("#{} {:.100}", group.id, group.title))
                .collect()
        };
        let latest_with_enough = |wanted: &dyn Fn(&Option<String>) -> bool| {
            let health = |run: &Run| {
                let (visits, errored_visits) = run.visits(wanted);
                Health { name: run.record.name.clone(), visits, errored_visits }
            };
            earlier.iter().rev().map(health).find(|health| health.visits >= thresholds.min_visits.max(1))
        };
        // A live environment that has just been named, or added, has only the other live ones to go by.
        let baseline = latest_with_enough(&|environment| run.places.contains_key(environment))
            .or_else(|| latest_with_enough(&|_| scope == Environments::live()));
        let facts = Facts {
            environments: release.environments,
            visits: (release.visits, release.errored_visits),
            baseline,
            new: bugs(new),
            regressed: bugs(regressed),
            folded: release.folded,
            refused: release.refused,
        };
        Ok(thresholds.judge(name, facts))
    }
}

#[cfg(test)]
mod tests {
    use super::Judgement::*;
    use super::*;

    #[test]
    fn what_the_gate_says() {
        let healthy = |visits, errored| Facts {
            environments: vec![None],
            visits: (visits, errored),
            baseline: Some(Health { name: "1.0".into(), visits: 300, errored_visits: 3 }),
            ..Facts::default()
        };
        let bug = || vec!["#1 Error: cart broke".to_owned()];
        let usual = Thresholds::default();
        for (what, thresholds, facts, expected) in [
            ("as good as before", usual, healthy(100, 1), Pass),
            ("exactly at the limit", usual, healthy(100, 2), Pass),
            ("past the limit", usual, healthy(100, 3), Fail),
            ("nothing to compare with", usual, Facts { baseline: None, ..healthy(100, 60) }, Pass),
            ("below a floor", Thresholds { min_error_free: 99.5, ..usual }, healthy(100, 1), Fail),
            ("few visits", usual, healthy(99, 60), TooFewVisits),
            ("never seen", Thresholds { min_visits: 0, ..usual }, Facts::default(), TooFewVisits),
            ("a new bug, however few the visits", usual, Facts { new: bug(), ..healthy(1, 1) }, Fail),
            (
                "a new bug that is allowed",
                Thresholds { max_new: 1, ..usual },
                Facts { new: bug(), ..healthy(100, 1) },
                Pass,
            ),
            ("a regression", usual, Facts { regressed: bug(), ..healthy(100, 1) }, Fail),
            ("folded errors", usual, Facts { folded: 1, ..healthy(100, 1) }, Incomplete),
            ("refused reports", usual, Facts { refused: 1, ..healthy(100, 1) }, Incomplete),
        ] {
            assert_eq!(thresholds.judge("1.1", facts).verdict, expected, "{what}");
        }
        let summary = usual.judge("1.1", healthy(1, 0)).summary;
        assert_eq!(summary, "Release 1.1 cannot be judged: 1 visit, and --min-visits is 100.");
    }
}
