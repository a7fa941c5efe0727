//! A group's reports by browser, release and page, beside what is usual.

use std::cmp::Reverse;

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::Filter;
use super::filter::Scope;
use crate::sql::{Db, values};
use crate::{Facet, Result, Time};

const SUM: &str = "SELECT CAST(COALESCE(SUM(count), 0) AS BIGINT) FROM";
const SHOWN: usize = 6;
/// Fewer reports or visits than this are no evidence of anything.
const ENOUGH: i64 = 10;

#[derive(Debug, Serialize, ToSchema)]
pub struct Breakdown {
    pub facet: Facet,
    pub values: Vec<Share>,
    /// A sentence, when one value has far more than its usual share.
    pub unusual: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Share {
    /// Empty when the reports did not say.
    pub value: String,
    pub count: i64,
    pub share: f64,
}

type Counts = HashMap<String, i64>;

impl Db {
    pub fn breakdowns(&mut self, project: i64, group: i64, filter: &Filter, now: Time) -> Result<Vec<Breakdown>> {
        let everything = Scope { project, filter, groups: None, now };
        let ours = Scope { groups: Some(&[group]), ..everything };
        let mut breakdowns = Vec::new();
        for facet in [Facet::Browser, Facet::Release, Facet::Page, Facet::Environment] {
            let counts = self.counts_by(ours, facet)?;
            let total: i64 = counts.values().sum();
            let shares =
                counts.into_iter().map(|(value, count)| Share { value, count, share: count as f64 / total as f64 });
            let mut values: Vec<Share> = shares.collect();
            values.sort_by_key(|share| (Reverse(share.count), share.value.clone()));
            values.truncate(SHOWN);
            let leader = values.first().filter(|top| total >= ENOUGH && top.share >= 0.5 && !top.value.is_empty());
            let unusual = match leader.filter(|_| !filter.fixes(facet)) {
                Some(leader) => self.unusual(everything, facet, leader)?,
                None => None,
            };
            breakdowns.push(Breakdown { facet, values, unusual });
        }
        Ok(breakdowns)
    }

    /// Compares with visits where the SDK's pings say enough, and with all errors otherwise.
    fn unusual(&mut self, everything: Scope, facet: Facet, leader: &Share) -> Result<Option<String>> {
        let visits = if facet == Facet::Page { Counts::default() } else { self.visits_by(everything, facet)? };
        let ((part, whole), of) = match visits.values().sum::<i64>() {
            all @ ENOUGH.. => ((visits.get(&leader.value).copied().unwrap_or(0), all), "visits"),
            _ => (self.errors_ever(everything.project, facet, &leader.value)?, "all errors"),
        };
        let usual = part as f64 / whole.max(1) as f64;
        let sentence = format!("{:.0}% {}, which is {:.0}% of {of}", leader.share * 100.0, leader.value, usual * 100.0);
        Ok((leader.share >= 2.0 * usual).then_some(sentence))
    }

    /// How many of a project's errors have had a value, and how many there have been.
    fn errors_ever(&mut self, project: i64, facet: Facet, value: &str) -> Result<(i64, i64)> {
        let whole = self.one(&format!("{SUM} slices WHERE project = $1"), &values![project])?;
        Ok((self.errors_with(project, facet.word(), value)?, whole))
    }

    pub(crate) fn errors_with(&mut self, project: i64, facet: &str, value: &str) -> Result<i64> {
        if facet == Facet::Release.word() {
            return self.one(&format!("{SUM} variants WHERE project = $1 AND release = $2"), &values![project, value]);
        }
        let slices = "SELECT slice FROM slice_facets WHERE project = $1 AND name = $2 AND value = $3";
        self.one(&format!("{SUM} slices WHERE project = $1 AND id IN ({slices})"), &values![project, facet, value])
    }

    fn counts_by(&mut self, scope: Scope, facet: Facet) -> Result<Counts> {
        let mut counts = Counts::default();
        if facet == Facet::Release {
            for rows in scope.counted() {
                self.sum_by("v.release", &rows, |(value, count): (String, i64)| {
                    *counts.entry(value).or_default() += count
                })?;
            }
            return Ok(counts);
        }
        let mut slices: HashMap<i64, i64> = HashMap::default();
        for rows in scope.counted() {
            self.sum_by("c.slice", &rows, |(slice, count): (i64, i64)| *slices.entry(slice).or_default() += count)?;
        }
        let names = "SELECT slice, value FROM slice_facets WHERE project = $1 AND name = $2 AND slice = ANY($3)";
        let ids = Vec::from_iter(slices.keys().copied());
        let mut names: HashMap<i64, String> =
            self.all(names, &values![scope.project, facet, ids])?.into_iter().collect();
        for (slice, count) in slices {
            *counts.entry(names.remove(&slice).unwrap_or_default()).or_default() += count;
        }
        Ok(counts)
    }

    fn visits_by(&mut self, scope: Scope, facet: Facet) -> Result<Counts> {
        let sql = format!(
            "SELECT {facet}, CAST(SUM(started) AS BIGINT) FROM visits
             WHERE project = $1 AND day >= $2 AND day <= $3 GROUP BY {facet}"
        );
        let hours = scope.filter.period.hours(scope.now);
        Ok(self.all(&sql, &values![scope.project, hours.start / 24, (hours.end - 1) / 24])?.into_iter().collect())
    }
}
