//! Which environments are live, and choices among them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The names of a project's test environments. Every other environment, and none, is live.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TestEnvironments(pub Vec<String>);

impl Default for TestEnvironments {
    fn default() -> Self {
        Self(["development", "dev", "local", "test", "staging", "preview"].map(String::from).into())
    }
}

impl TestEnvironments {
    pub fn is_live(&self, environment: Option<&str>) -> bool {
        environment.is_none_or(|name| !self.0.iter().any(|test| is_named(test, name)))
    }
}

/// Some environments by name, or all of them. A name may end in `*`, or be one of the constants.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct Environments(pub Option<Vec<String>>);

impl Environments {
    pub const ALL: &str = "(all)";
    pub const LIVE: &str = "(live)";
    /// Reports that name no environment.
    pub const NONE: &str = "(none)";

    pub fn all() -> Self {
        Self(None)
    }

    pub fn live() -> Self {
        Self::named(Self::LIVE)
    }

    pub fn named(name: &str) -> Self {
        Self((name != Self::ALL).then(|| vec![name.to_owned()]))
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    pub fn takes(&self, environment: Option<&str>, tests: &TestEnvironments) -> bool {
        let covers = |chosen: &String| match chosen.as_str() {
            Self::ALL => true,
            Self::LIVE => tests.is_live(environment),
            chosen => is_named(chosen, environment.unwrap_or(Self::NONE)),
        };
        self.0.as_ref().is_none_or(|chosen| chosen.iter().any(covers))
    }
}

fn is_named(pattern: &str, name: &str) -> bool {
    if pattern.is_ascii() && name.is_ascii() {
        let stem = pattern.strip_suffix('*');
        let compared = stem.map_or(Some(name), |stem| name.get(..stem.len()));
        return compared.is_some_and(|name| name.eq_ignore_ascii_case(stem.unwrap_or(pattern)));
    }
    let mut letters = name.chars().flat_map(char::to_lowercase);
    let stem = pattern.strip_suffix('*');
    let starts_alike = stem.unwrap_or(pattern).chars().flat_map(char::to_lowercase).all(|c| letters.next() == Some(c));
    starts_alike && (stem.is_some() || letters.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_choice_takes_its_environments_in_any_case() {
        let tests = TestEnvironments(vec!["staging".into(), "pr-*".into()]);
        let all = [None, Some("Production"), Some("STAGING"), Some("staging-2"), Some("pr-17")];
        for (chosen, expected) in [
            ("(all)", [true, true, true, true, true]),
            ("(live)", [true, true, false, true, false]),
            ("(none)", [true, false, false, false, false]),
            ("production", [false, true, false, false, false]),
            ("staging*", [false, false, true, true, false]),
        ] {
            assert_eq!(all.map(|one| Environments::named(chosen).takes(one, &tests)), expected, "{chosen}");
        }
        assert!(is_named("prüf*", "PRÜFUNG") && !is_named("prüf", "PRÜFUNG"));
    }
}
