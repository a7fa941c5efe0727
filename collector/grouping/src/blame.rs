//! Chooses the frame that a bug belongs to.

use crate::code::Role;
use crate::identity::{Standing, Suspicion};
use crate::library::{is_assertion, is_error_constructor, is_http_client, is_likely_helper};
use crate::message::{Meaning, Source};
use crate::resolve::Resolved;
use crate::stack::Engine;

/// V8 reports ten frames, so a longer chain could not be compared across engines.
const LONG_CHAIN: usize = 9;
const SHORT_CHAIN: usize = 4;

pub struct Blame<'a> {
    /// The frame to blame, then its callers.
    pub frames: Vec<Resolved<'a>>,
    pub standing: Standing,
    pub suspicion: Suspicion,
    /// How many of `frames` could affect the group.
    pub relevant: usize,
}

/// `frames` are the page's own, innermost first.
pub fn blame<'a>(mut frames: Vec<Resolved<'a>>, meaning: &Meaning, engine: Engine) -> Blame<'a> {
    if meaning.is("recursion") {
        frames = cycle(frames);
        return Blame { frames, standing: Standing::Cycle, suspicion: Suspicion::None, relevant: SHORT_CHAIN };
    }
    let constructors = frames.iter().take_while(|frame| constructs_error(frame, meaning, engine)).count();
    frames.drain(..constructors.min(frames.len().saturating_sub(1)));
    let standing = match frames.iter().position(|frame| !frame.is_library && !throws_for_caller(frame, meaning)) {
        Some(0) => Standing::Thrower,
        Some(helpers) => {
            frames.drain(..helpers);
            Standing::Caller
        }
        None => Standing::Stranded,
    };
    if standing != Standing::Stranded {
        frames.retain(|frame| !frame.is_library);
    }
    let suspicion = frames.first().map_or(Suspicion::None, |frame| suspicion(frame, meaning, standing));
    let is_mapped = frames.first().is_some_and(|frame| frame.mapped.is_some());
    let relevant = match suspicion {
        Suspicion::Generic | Suspicion::Nameless if !is_mapped => LONG_CHAIN,
        Suspicion::None if standing == Standing::Stranded => 1,
        Suspicion::None
            if standing == Standing::Thrower
                && meaning.source != Source::Builtin
                && meaning.source != Source::Unsure =>
        {
            1
        }
        // WebKit leaves out a function that ended by calling the one that threw, and shows its caller instead.
        Suspicion::None => 2,
        _ => SHORT_CHAIN,
    };
    Blame { frames, standing, suspicion, relevant }
}

fn role(frame: &Resolved) -> Option<Role> {
    let original = frame.mapped.as_ref().and_then(|mapped| mapped.place.as_ref());
    original.or(frame.in_script.as_ref()).map(|place| place.role)
}

fn constructs_error(frame: &Resolved, meaning: &Meaning, engine: Engine) -> bool {
    !meaning.is_worded_by_engine()
        && (is_error_constructor(frame.name(), &meaning.error_type)
            || engine != Engine::V8 && role(frame) == Some(Role::Subclass))
}

/// A mistake in a helper's own code is the helper's bug; what it throws on purpose is its caller's.
fn throws_for_caller(frame: &Resolved, meaning: &Meaning) -> bool {
    if meaning.is_worded_by_engine() {
        return (meaning.is("network") || meaning.is("json") || meaning.is("aborted")) && is_http_client(frame.name());
    }
    is_assertion(frame.name()) || is_http_client(frame.name())
}

fn suspicion(frame: &Resolved, meaning: &Meaning, standing: Standing) -> Suspicion {
    let is_named = !frame.name().is_empty() || frame.mapped.is_some();
    let looks_like_helper =
        role(frame) == Some(Role::Guard) || is_likely_helper(frame.name()) || is_likely_helper(frame.path());
    match standing {
        Standing::Stranded => Suspicion::None,
        Standing::Caller if is_named && !is_likely_helper(frame.name()) => Suspicion::None,
        _ if meaning.is_generic() => Suspicion::Generic,
        _ if meaning.is_worded_by_engine() => Suspicion::None,
        _ if looks_like_helper => Suspicion::Likely,
        _ if !is_named && frame.is_minified() && role(frame).is_none() => Suspicion::Nameless,
        _ => Suspicion::None,
    }
}

/// The stack overflows at any point of a cycle, or in a leaf called from it, so only repeated frames count.
/// They come in an order that does not depend on where it overflowed.
fn cycle(frames: Vec<Resolved>) -> Vec<Resolved> {
    let places: Vec<_> = frames.iter().map(|it| (&it.frame.file, it.frame.line, it.frame.column)).collect();
    let repeats = |index: usize| places.iter().filter(|place| **place == places[index]).count() > 1;
    let first = (0..places.len()).find(|&index| repeats(index)).unwrap_or(0);
    let last = (0..places.len()).rfind(|&index| repeats(index)).unwrap_or(places.len());
    let mut members: Vec<Resolved> = frames.into_iter().take(last + 1).skip(first).collect();
    members.sort_by_key(|it| {
        let shape = it.in_script.as_ref().map(|place| place.shape);
        (it.is_library, it.name().is_empty(), it.name(), shape, it.frame.line, it.frame.column)
    });
    members.dedup_by_key(|it| (it.frame.line, it.frame.column));
    members
}
