//! A stack, arranged so that the application's own code stands out.

use vitalfew_grouping::{ShownError, ShownFrame};

/// Neighbouring frames that are all the application's, or all not.
pub(crate) struct Run<'e> {
    pub folded: bool,
    pub frames: Vec<FrameView<'e>>,
}

pub(crate) struct FrameView<'e> {
    pub frame: &'e ShownFrame,
    pub open: bool,
    pub lines: Vec<SourceLine<'e>>,
}

pub(crate) struct SourceLine<'e> {
    /// Empty for minified code that was formatted, whose lines have no numbers.
    pub number: String,
    pub text: &'e str,
    pub failing: bool,
}

pub(crate) fn runs(error: &ShownError) -> Vec<Run<'_>> {
    let has_own = error.frames.iter().any(|frame| frame.in_app);
    let is_folded = |frame: &ShownFrame| has_own && !frame.in_app;
    let first = error.frames.iter().find(|frame| !is_folded(frame) && frame.source.is_some());
    let view =
        |frame| FrameView { frame, open: first.is_some_and(|first| std::ptr::eq(first, frame)), lines: lines(frame) };
    let runs = error.frames.chunk_by(|a, b| is_folded(a) == is_folded(b));
    runs.map(|frames| Run { folded: is_folded(&frames[0]), frames: frames.iter().map(view).collect() }).collect()
}

fn lines(frame: &ShownFrame) -> Vec<SourceLine<'_>> {
    let Some(source) = &frame.source else { return Vec::new() };
    let failing = source.before.len();
    let first = frame.line.filter(|_| !frame.lacks_map()).and_then(|line| (line as usize).checked_sub(failing));
    let texts = source.before.iter().chain([&source.line]).chain(&source.after).enumerate();
    let number =
        |index: usize| first.filter(|first| *first > 0).map(|first| (first + index).to_string()).unwrap_or_default();
    texts.map(|(index, text)| SourceLine { number: number(index), text, failing: index == failing }).collect()
}
