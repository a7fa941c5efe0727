//! Reads the engines' stack texts, in time linear in their length.

mod at_sign;
mod at_word;

use serde::{Deserialize, Serialize};

use crate::report::{Frame, Thrown};

/// Frames beyond this many are not read.
const MAX_FRAMES: usize = 128;
/// Frames beyond this many do not affect grouping.
const GROUPED_FRAMES: usize = 50;
const MAX_FILE_BYTES: usize = 2048;
const MAX_FUNCTION_BYTES: usize = 512;
pub const ZONE_PREAMBLE: &str = "Uncaught (in promise): ";

/// The engine that wrote a stack. Each puts a given mistake at a column of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Engine {
    V8,
    Gecko,
    Webkit,
    #[default]
    #[serde(other)]
    Unknown,
}

impl Thrown {
    /// The stack as reported, innermost first: from `frames`, or else `stack`, or else `position`.
    pub fn parsed_frames(&self) -> Vec<Frame> {
        self.trace(MAX_FRAMES).0
    }

    /// The frames that grouping looks at.
    pub(crate) fn grouped_trace(&self) -> (Vec<Frame>, Engine) {
        self.trace(GROUPED_FRAMES)
    }

    fn trace(&self, limit: usize) -> (Vec<Frame>, Engine) {
        if !self.frames.is_empty() {
            return (self.frames.iter().take(limit).cloned().collect(), Engine::Unknown);
        }
        // zone.js throws a rejection again from its own code, with the first stack in the message.
        let rejection = self.message.strip_prefix(ZONE_PREAMBLE).and_then(|text| text.split_once('\n'));
        let first_stack = rejection.map(|(_, stack)| stack).filter(|stack| stack.contains("://"));
        let text = first_stack.unwrap_or_else(|| without_header(&self.stack, &self.message));
        let mut engine = Engine::V8;
        let mut frames: Vec<Frame> = text.lines().filter_map(at_word::frame).take(limit).collect();
        if frames.is_empty() {
            frames = text.lines().filter_map(at_sign::frame).take(limit).collect();
            engine = at_sign::engine(text, &self.message);
        }
        match &self.position {
            Some(position) if frames.iter().all(|frame| frame.line.is_none()) && position.file.is_some() => {
                (vec![position.clone()], Engine::Unknown)
            }
            _ if frames.is_empty() => (frames, Engine::Unknown),
            _ => (frames, engine),
        }
    }
}

/// V8 repeats the message above the frames, and a message may itself hold lines that look like frames.
fn without_header<'a>(stack: &'a str, message: &str) -> &'a str {
    let after_name = stack.split_once(": ").filter(|(name, _)| !name.contains(['\n', '@'])).map(|(_, rest)| rest);
    // A sender may have put the whole stack in the message.
    let leaves_frames = |rest: &&str| rest.starts_with(['\n', '\r']);
    [after_name, Some(stack)]
        .into_iter()
        .find_map(|text| text?.strip_prefix(message).filter(leaves_frames))
        .unwrap_or(stack)
}

/// Builds a frame from a function's name and `file:line:column`, of which the numbers are optional.
fn frame_at(function: &str, location: &str) -> Frame {
    let (file, line, column) = match split_number(location) {
        None => (location, None, None),
        Some((rest, last)) => match split_number(rest) {
            Some((file, line)) => (file, Some(line), Some(last)),
            None if is_origin(rest) => (location, None, None),
            None => (rest, Some(last), None),
        },
    };
    let bounded = |text: &str, limit| (!text.is_empty()).then(|| text[..text.floor_char_boundary(limit)].to_owned());
    Frame {
        file: bounded(file, MAX_FILE_BYTES),
        line,
        column,
        function: bounded(function.trim(), MAX_FUNCTION_BYTES),
        ..Frame::default()
    }
}

/// A number after an origin is its port.
fn is_origin(text: &str) -> bool {
    text.starts_with("http") && text.split_once("://").is_some_and(|(_, host)| !host.contains('/'))
}

fn split_number(text: &str) -> Option<(&str, u32)> {
    let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((before.strip_suffix(':')?, text[before.len()..].parse().ok()?))
}
