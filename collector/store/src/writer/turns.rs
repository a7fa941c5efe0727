//! Grouping a new variant is slow, so projects take short turns at that, and other reports are committed in between.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::job::{Waiting, refuse};
use super::slice::in_slice;
use crate::error::Error;
use crate::groups::NoveltyLimits;
use crate::id::VariantId;
use crate::sql::Db;
use crate::time::Time;

/// One project's submissions that have new variants.
type Line = Vec<Waiting>;

pub(super) struct Turns {
    limits: NoveltyLimits,
    lines: VecDeque<Line>,
}

impl Turns {
    pub fn new(limits: NoveltyLimits) -> Self {
        Self { limits, lines: VecDeque::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn line_up(&mut self, one: Waiting) {
        match self.lines.iter_mut().find(|line| line[0].project() == one.project()) {
            Some(line) => line.push(one),
            None => self.lines.push_back(vec![one]),
        }
    }

    /// Groups some variants of the projects whose turn it is, and returns the submissions that have none left.
    pub fn take(&mut self, db: &mut Db) -> Vec<Waiting> {
        let introduce = |db: &mut Db, line: &Line| {
            let offered = Vec::from_iter(line.iter().flat_map(Waiting::unknown_variants));
            db.introduce(line[0].project(), &offered, self.limits, Time::now())
        };
        let mut ready = Vec::new();
        for (mut line, step) in in_slice(db, &mut self.lines, |line| line[0].project(), introduce) {
            match step {
                Ok((handled, refused)) => {
                    advance(&mut line, handled, &refused);
                    ready.extend(line.extract_if(.., |one| one.unknown_variants().is_empty()));
                    self.lines.extend((!line.is_empty()).then_some(line));
                }
                // One submission may be at fault; the others must not fail with it.
                Err(Error::Internal(_)) if line.len() > 1 => self.lines.extend(line.into_iter().map(|one| vec![one])),
                Err(error) => refuse(line, &error),
            }
        }
        ready
    }
}

/// Marks a line's next variants as dealt with.
fn advance(line: &mut Line, mut handled: usize, refused: &HashSet<VariantId>) {
    for one in line {
        let own = Vec::from_iter(one.unknown_variants().iter().take(handled).map(|variant| variant.id));
        one.admitted.refused.extend(own.iter().filter(|id| refused.contains(id)));
        (one.introduced, handled) = (one.introduced + own.len(), handled - own.len());
    }
}
