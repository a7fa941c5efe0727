//! A stack as people should see it.

use serde::Serialize;

use crate::code::Artifacts;
use crate::report::{Excerpt, Frame, Thrown};
use crate::resolve::{LAST_HANDWRITTEN_COLUMN, Resolved};

/// Later frames are shown without their code.
const MAX_EXCERPTS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ShownFrame {
    pub file: Option<String>,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub function: Option<String>,
    pub in_app: bool,
    /// The frame as reported, when it was mapped.
    pub raw: Option<Frame>,
    /// The original lines, or else the enclosing minified function, formatted.
    pub source: Option<Excerpt>,
    /// Why the script or map at hand could not be used for this frame.
    pub problem: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ShownError {
    #[serde(rename = "type")]
    pub kind: String,
    pub message: String,
    pub frames: Vec<ShownFrame>,
}

impl ShownFrame {
    /// `file:line:column`, as far as it is known.
    pub fn place(&self) -> String {
        let numbers = self.line.into_iter().chain(self.column).map(|number| format!(":{number}"));
        self.file.iter().cloned().chain(numbers).collect()
    }

    /// Whether a source map would have told more.
    pub fn lacks_map(&self) -> bool {
        self.in_app && self.raw.is_none() && self.column.is_some_and(|column| column > LAST_HANDWRITTEN_COLUMN)
    }
}

pub fn show_error(thrown: &Thrown, artifacts: &Artifacts) -> ShownError {
    ShownError { kind: thrown.kind.clone(), message: thrown.message.clone(), frames: show_frames(thrown, artifacts) }
}

/// Every frame, innermost first, mapped to its original source where a map is known.
pub fn show_frames(thrown: &Thrown, artifacts: &Artifacts) -> Vec<ShownFrame> {
    let frames = thrown.parsed_frames();
    frames
        .iter()
        .enumerate()
        .map(|(depth, frame)| show(Resolved::new(frame, artifacts, true), depth < MAX_EXCERPTS))
        .collect()
}

fn show(resolved: Resolved, with_code: bool) -> ShownFrame {
    let frame = resolved.frame;
    let code = || {
        let original = resolved.mapped.as_ref().and_then(|mapped| mapped.map.excerpt(&mapped.original));
        original
            .or_else(|| frame.source.as_deref().cloned())
            .or_else(|| resolved.script?.excerpt(frame.line?, frame.column?))
    };
    let reported = ShownFrame {
        file: frame.file.clone(),
        line: frame.line,
        column: frame.column,
        function: frame.function.clone().filter(|name| name != "?"),
        in_app: resolved.is_page_code() && !resolved.is_library,
        raw: None,
        source: with_code.then(code).flatten(),
        problem: resolved.problem.clone(),
    };
    let Some(mapped) = &resolved.mapped else { return reported };
    let function = match (&mapped.place, mapped.name) {
        (Some(place), _) if place.path.is_empty() => None,
        (Some(place), _) if place.name.is_empty() => Some(place.path.join(".") + ".<anonymous>"),
        (Some(place), _) => Some(place.path.join(".")),
        (None, Some(name)) => Some(name.to_owned()),
        (None, None) => reported.function.clone(),
    };
    ShownFrame {
        file: Some(mapped.original.path.to_owned()),
        line: Some(mapped.original.line.saturating_add(1)),
        column: Some(mapped.original.column.saturating_add(1)),
        function: function.map(|name| name.chars().take(200).collect()),
        raw: Some(Frame { source: None, ..frame.clone() }),
        ..reported
    }
}
