//! Which of two releases is newer: by version number where both have one, else by when each was first seen.

use crate::sql::{Db, values};
use crate::{OTHER_VALUE, Result, Time};

/// Releases with the time each was first seen, oldest first.
pub(crate) struct ReleaseOrder(pub Vec<(String, Time)>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Part<'a> {
    Number(u64),
    Word(&'a str),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Version<'a> {
    numbers: Vec<u64>,
    is_final: bool,
    preview: Vec<Part<'a>>,
}

/// Reads `1.4.0`, `v2.1`, `shop@1.4.0-rc.2+build` or `2026.12.18.3`. A lone number may be a commit's hash.
fn version(release: &str) -> Option<Version<'_>> {
    let text = release.rsplit('@').next()?.split('+').next()?.trim_start_matches(['v', 'V']);
    let (numbers, preview) = text.split_once('-').unwrap_or((text, ""));
    let numbers: Vec<u64> = numbers.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let parts = preview.split('.').map(|part| part.parse().map_or(Part::Word(part), Part::Number));
    (numbers.len() > 1).then(|| Version { numbers, is_final: preview.is_empty(), preview: parts.collect() })
}

impl ReleaseOrder {
    fn new(mut by_arrival: Vec<(String, Time)>) -> Self {
        // Numbered releases change places only with each other.
        let places: Vec<usize> =
            (0..by_arrival.len()).filter(|index| version(&by_arrival[*index].0).is_some()).collect();
        let mut numbered: Vec<_> = places.iter().map(|index| by_arrival[*index].clone()).collect();
        numbered.sort_by(|a, b| version(&a.0).cmp(&version(&b.0)));
        for (place, release) in places.into_iter().zip(numbered) {
            by_arrival[place] = release;
        }
        Self(by_arrival)
    }

    pub fn latest(&self) -> Option<String> {
        self.0.last().map(|(name, _)| name.clone())
    }

    pub fn position(&self, release: &str) -> Option<usize> {
        self.0.iter().position(|(name, _)| name == release)
    }

    /// A release that has not been seen, and has no number to go by, is still to come.
    pub fn is_after(&self, release: &str, other: &str) -> bool {
        match (version(release), version(other)) {
            (Some(ours), Some(theirs)) if ours != theirs => ours > theirs,
            _ => self.position(release).unwrap_or(usize::MAX) > self.position(other).unwrap_or(usize::MAX),
        }
    }
}

impl Db {
    pub(crate) fn release_order(&mut self, project: i64) -> Result<ReleaseOrder> {
        let sql = "SELECT value, first_seen FROM facets WHERE project = $1 AND name = 'release' AND value <> $2
                   ORDER BY first_seen";
        self.all(sql, &values![project, OTHER_VALUE]).map(ReleaseOrder::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(names: &[&str]) -> ReleaseOrder {
        ReleaseOrder::new(names.iter().map(|name| (name.to_string(), Time(0))).collect())
    }

    #[test]
    fn version_numbers_outrank_arrival() {
        let sorted = order(&["1.10.0", "v1.9", "shop@1.10.0-rc.10", "1.10.0-rc.2"]);
        let names: Vec<&str> = sorted.0.iter().map(|(name, _)| name.as_str()).collect();
        assert_eq!(names, ["v1.9", "1.10.0-rc.2", "shop@1.10.0-rc.10", "1.10.0"]);
        assert!(sorted.is_after("1.10.0", "1.9.5"));
    }

    #[test]
    fn commits_are_in_order_of_arrival() {
        let sorted = order(&["f3a9c01", "9912345", "1204567"]);
        assert_eq!(sorted.latest().as_deref(), Some("1204567"));
        assert!(sorted.is_after("9912345", "f3a9c01"));
        assert!(!sorted.is_after("1204567", "not-deployed-yet"));
    }
}
