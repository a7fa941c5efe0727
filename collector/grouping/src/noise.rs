//! Errors that no change to the application could fix.

use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::address::{Address, FileKind};
use crate::message::Meaning;
use crate::report::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Noise {
    Extension,
    /// Told by [`is_crawler`], since the user agent is no part of a fault.
    Crawler,
    ResizeObserver,
}

pub fn noise(fault: &Fault) -> Option<Noise> {
    let (frames, _) = fault.error.grouped_trace();
    let has_page_code = frames.iter().any(|frame| Address::of(frame).is_page_code());
    let has_extension_code = frames.iter().any(|frame| Address::of(frame).kind == FileKind::Extension);
    let meaning = Meaning::of(&fault.error, has_page_code);
    // Masking writes an extension's address as this word, which no lower-cased text can imitate.
    let names_extension = meaning.family.split(' ').any(|word| word == "Extension");
    if meaning.is("resize-observer") {
        Some(Noise::ResizeObserver)
    } else {
        (!has_page_code && (has_extension_code || names_extension)).then_some(Noise::Extension)
    }
}

/// Headless browsers are not crawlers: they run people's own tests.
pub fn is_crawler(user_agent: &str) -> bool {
    static CRAWLER: LazyLock<Regex> = LazyLock::new(|| {
        let names = r"(?xi-u) bot[/;)-] | bot$ | [\ _-]bot\b | crawler | spider | \+https?:// | slurp | facebookexternalhit | ia_archiver
            | mediapartners-google | google-(inspectiontool|read-aloud) | googleother | bingpreview | chrome-lighthouse
            | pingdom | gtmetrix | prerender";
        Regex::new(names).expect("a valid pattern")
    });
    // Cubot makes phones.
    CRAWLER.is_match(user_agent) && !user_agent.to_ascii_lowercase().contains("cubot")
}
