//! What may show that throw sites of different builds are one, strongest first.

use super::Node;
use crate::identity::{Standing, Suspicion};
use crate::mark::{Mark, combine};
use crate::message::Source;
use crate::site::Site;

/// How much of the message must be the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Words {
    Same,
    /// The same kind of error, or the same template with other words in it.
    Alike,
    /// The same template, at a site that is known to fill in other words.
    Template,
}

/// How far a rule's key can be trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// It names the function.
    Place,
    /// It finds the code again after the function was renamed or moved.
    Moved,
    /// It finds the same position under another address.
    Mirrored,
    /// It only fails to tell the sites apart.
    Weak,
}

pub struct Rule {
    pub words: Words,
    pub trust: Trust,
    /// Whether look-alike sites may be paired by their order in the file.
    pub guesses: bool,
    /// The marks that must be known and equal.
    marks: fn(&Node, &Site) -> [Mark; 3],
}

impl Rule {
    pub fn key(&self, node: &Node) -> Option<u64> {
        let [a, b, c] = (self.marks)(node, node.site()?);
        let meaning = if self.words == Words::Same { node.identity.wording.meaning() } else { 0 };
        (a != 0 && b != 0 && c != 0).then(|| combine(&[meaning, a, b, c]))
    }
}

const ANY: Mark = 1;

const fn rule(words: Words, trust: Trust, marks: fn(&Node, &Site) -> [Mark; 3]) -> Rule {
    Rule { words, trust, guesses: false, marks }
}

const fn guess(trust: Trust, marks: fn(&Node, &Site) -> [Mark; 3]) -> Rule {
    Rule { words: Words::Same, trust, guesses: true, marks }
}

pub const RULES: &[Rule] = {
    use Trust::{Mirrored, Moved, Place, Weak};
    use Words::{Alike, Same, Template};
    &[
        rule(Same, Place, |_, site| [site.function, ANY, ANY]),
        rule(Same, Place, |_, site| [site.source, site.statement, ANY]),
        rule(Same, Place, |_, site| [site.file, site.context, site.step]),
        rule(Same, Place, |_, site| [site.file, site.shape, site.step]),
        rule(Same, Place, |_, site| [site.file, site.shape, ANY]),
        rule(Same, Place, |_, site| [home(site), site.name, site.owner]),
        rule(Same, Place, |node, site| [home(site), site.name, node.identity.wording.object]),
        rule(Same, Place, |_, site| [home(site), site.name, ANY]),
        // One script, served under two paths.
        rule(Same, Place, |_, site| [site.name, site.line, site.column]),
        rule(Same, Place, |node, site| [site.name, (!site.is_commonplace).into(), node.caller()]),
        rule(Same, Mirrored, |node, site| [node.identity.leaf, site.line, site.column]),
        rule(Alike, Place, |_, site| [site.function, site.statement, ANY]),
        rule(Alike, Place, |_, site| [site.file, site.shape, site.step]),
        rule(Alike, Place, |_, site| [site.file, site.name, ANY]),
        // The rest of the function was edited.
        rule(Same, Place, |_, site| [site.file, site.step, ANY]),
        rule(Same, Place, |node, site| [site.file, node.identity.wording.detail, ANY]),
        rule(Same, Place, |node, site| [site.file, node.identity.wording.object, trail(node)]),
        rule(Same, Place, |node, site| [site.file, node.identity.wording.object, ANY]),
        rule(Same, Moved, |_, site| [site.source, site.statement, ANY]),
        rule(Same, Moved, |_, site| [site.name, site.statement, ANY]),
        rule(Same, Moved, |_, site| [site.shape, site.step, ANY]),
        rule(Same, Moved, |_, site| [site.name, (!site.is_commonplace).into(), ANY]),
        rule(Same, Place, |node, site| [site.file, trail(node), ANY]),
        rule(Same, Weak, |node, site| [site.file, stride(node), node.identity.engine as Mark + 1]),
        guess(Place, |_, site| [site.function, ANY, ANY]),
        guess(Place, |_, site| [site.file, site.shape, ANY]),
        guess(Place, |_, site| [home(site), site.name, ANY]),
        rule(Same, Weak, |_, site| [site.file, ANY, ANY]),
        guess(Weak, |_, site| [site.file, ANY, ANY]),
        rule(Template, Weak, |node, site| [site.file, node.identity.wording.stem(), ANY]),
        rule(Same, Moved, |node, _| [is_distinctive(node).into(), ANY, ANY]),
    ]
};

/// An inline script may be part of many pages.
fn home(site: &Site) -> Mark {
    if site.is_inline && !site.is_commonplace { ANY } else { site.file }
}

/// Whether the message is the application's own, and so as good as a name.
pub fn is_distinctive(node: &Node) -> bool {
    let wording = &node.identity.wording;
    let is_own = node.standing != Standing::Caller && node.identity.suspicion != Suspicion::Generic;
    wording.source == Source::Program && wording.words.len() >= 2 && is_own
}

/// The nearest caller with a name.
fn trail(node: &Node) -> Mark {
    if node.depth == 0 { node.identity.trail } else { node.caller() }
}

/// Code moves as a whole, so the way from a site to a close caller stays the same.
fn stride(node: &Node) -> Mark {
    match (node.depth, node.site(), node.callers().first()) {
        (0, ..) => node.identity.stride,
        (_, Some(site), Some(caller)) => site.stride_to(caller),
        _ => 0,
    }
}
