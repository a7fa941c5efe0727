//! Reads the table of what others' code does in a page.

use std::sync::LazyLock;

use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Input, MatchKind, PatternSet};

/// What a section's patterns are matched with; `signatures.txt` explains them.
#[derive(Clone, Copy)]
pub enum Part {
    File,
    Message,
    Injected,
}

struct Signatures {
    reasons: Vec<&'static str>,
    patterns: Regex,
}

static TABLES: LazyLock<[Signatures; 3]> = LazyLock::new(|| ["file", "message", "injected"].map(read));

fn read(wanted: &str) -> Signatures {
    let (mut reasons, mut patterns, mut section) = (Vec::new(), Vec::new(), ("", ""));
    for line in include_str!("signatures.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[').and_then(|line| line.split_once("] ")) {
            section = heading;
        } else if section.1 == wanted {
            reasons.push(section.0);
            // Unicode classes would keep the set off the fast automaton.
            patterns.push(format!("(?-u){line}"));
        }
    }
    // As `regex::RegexSet`, but without a prefilter, which for these patterns takes 3 MiB.
    let set = Regex::config().match_kind(MatchKind::All).which_captures(WhichCaptures::None).auto_prefilter(false);
    Signatures { reasons, patterns: Regex::builder().configure(set).build_many(&patterns).expect("valid signatures") }
}

/// The reason of the first signature that matches.
pub fn look_up(part: Part, text: &str) -> Option<&'static str> {
    let table = &TABLES[part as usize];
    let mut matching = PatternSet::new(table.reasons.len());
    table.patterns.which_overlapping_matches(&Input::new(text), &mut matching);
    matching.iter().next().map(|index| table.reasons[index])
}
