//! Which of two releases is newer: by their names where both say, and else by which arrived first.

use foldhash::HashMap;

use super::name::Made;

/// Sorts releases that are in their order of arrival. Those whose names can be compared change places with each other.
pub(crate) fn in_order<T>(releases: Vec<T>, name: impl Fn(&T) -> &str) -> Vec<T> {
    let named = releases.iter().enumerate().filter_map(|(place, release)| Some((Made::of(name(release))?, place)));
    let (versions, moments): (Vec<_>, Vec<_>) = named.partition(|(made, _)| made.is_version());
    let mut ranks = Vec::from_iter(0..releases.len());
    for mut kind in [versions, moments] {
        let places: Vec<usize> = kind.iter().map(|(_, place)| *place).collect();
        kind.sort();
        for (place, (_, from)) in places.into_iter().zip(kind) {
            ranks[from] = place;
        }
    }
    let mut ranked = Vec::from_iter(ranks.into_iter().zip(releases));
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, release)| release).collect()
}

/// The places in which some releases arrived.
#[derive(Default)]
pub(crate) struct Arrivals(pub HashMap<String, i64>);

impl Arrivals {
    /// A release that has not been seen, and whose name says nothing, is still to come.
    pub fn is_after(&self, release: &str, other: &str) -> bool {
        let place = |name| self.0.get(name).copied().unwrap_or(i64::MAX);
        match (Made::of(release), Made::of(other)) {
            (Some(ours), Some(theirs)) if ours.is_version() == theirs.is_version() && ours != theirs => ours > theirs,
            _ => place(release) > place(other),
        }
    }

    /// Whether `named` is no release but only a version, such as `1.1`, and `release` is a build of it.
    pub fn is_build_of(&self, release: &str, named: &str) -> bool {
        let is_bare = !named.rsplit('@').next().unwrap_or(named).contains(['+', '-', '_']);
        let version = Made::of(named).filter(|made| is_bare && made.is_version() && !self.0.contains_key(named));
        version.is_some() && version == Made::of(release)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
        in_order(Vec::from_iter(names), |name| name)
    }

    #[test]
    fn names_that_say_their_order_outrank_arrival() {
        for made in [
            "v1.9 1.10.0-rc.2 shop@1.10.0-rc.10 1.10.0 1.10.1",
            "2.0.0-beta9 2.0.0-beta10 2.0.0-rc.1-f3a9c01 2.0.0-rc.2-1b2c3d4 2.0.0",
            "v1.4.0-rc.1-2-g9e8d7c6 v1.4.0 v1.4.0-3-gf3a9c01 v1.4.0-12-g1b2c3d4-dirty v1.4.1",
            "1.0.0+9 1.0.0+build.10 1.0.0+11.f3a9c01 1.0.1+1",
            "1.0.1-0 1.0.1-9 1.0.1-10 1.0.1",
            "3.1.0 3.1.0-20261219101503 3.1.0+20261219143007 3.1.0-20261220090008-1b2c3d4",
            "20261219101503 2026-12-19T14:30:07Z 20261219-1545 1797757208 20261221090008-f3a9c01",
            "20261219-2 20261219-10 20261220-1",
        ] {
            let made: Vec<&str> = made.split(' ').collect();
            assert_eq!(sorted(made.iter().rev().copied()), made);
            assert!(made.windows(2).all(|pair| Arrivals::default().is_after(pair[1], pair[0])), "{made:?}");
        }
    }

    #[test]
    fn a_bare_version_stands_for_its_builds_unless_it_is_a_release_itself() {
        let arrivals = Arrivals([("2.0".to_owned(), 1)].into_iter().collect());
        for (release, named, expected) in [
            ("1.1+f3a9c01", "1.1", true),
            ("my-shop@1.1.0-f3a9c01", "v1.1", true),
            ("1.1.0-rc.1", "1.1", false),
            ("1.0+f3a9c01", "1.1", false),
            ("1.1+f3a9c01", "1.1+0b7d2e4", false),
            ("2.0-main.f3a9c01", "2.0", false),
            ("f3a9c01", "0b7d2e4", false),
        ] {
            assert_eq!(arrivals.is_build_of(release, named), expected, "{release} of {named}");
        }
    }

    #[test]
    fn other_names_stay_in_their_order_of_arrival() {
        for arrived in [
            "f3a9c01 9912345 1204567",
            "2.0.0-f3a9c01 2.0.0-1b2c3d4 2.0.0-9876543 2.0.0-1234567 2.0.0-abcdefa",
            "2.0.0+f3a9c01 2.0.0+1234567 2.0.0+0b7d2e4",
            "2.0.0 2.0.0-main.f3a9c01 2.0.0-hotfix",
        ] {
            let arrived: Vec<&str> = arrived.split(' ').collect();
            assert_eq!(sorted(arrived.clone()), arrived);
            let arrivals = Arrivals(arrived.iter().map(|name| name.to_string()).zip(0..).collect());
            assert!(arrived.windows(2).all(|pair| arrivals.is_after(pair[1], pair[0])), "{arrived:?}");
            assert!(!arrivals.is_after(arrived[2], "not-deployed-yet"));
        }
    }
}
