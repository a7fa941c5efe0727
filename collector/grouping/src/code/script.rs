//! A script as it was served.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use oxc_span::SourceType;

use super::format;
use super::lines::Lines;
use super::outline::{Outline, Place};
use super::source_map::{MapError, SourceMap};
use crate::library::is_library_path;
use crate::report::Excerpt;

/// A line this long was not written by hand.
const MINIFIED_LINE_BYTES: usize = 240;

#[derive(Debug)]
pub struct Script {
    text: String,
    lines: Lines,
    outline: Option<Outline>,
    /// Where each module starts, and whether it is a library's, if the bundler left its comments in.
    modules: Vec<(u32, bool)>,
}

impl Script {
    /// Code that cannot be parsed, nests too deeply or is over 16 MiB has no shapes; the rest still works.
    /// Parsing runs on a thread of its own, so the caller's stack may be of any size.
    pub fn parse(mut text: String) -> Self {
        text.shrink_to_fit();
        // An inline map is most of the text, and none of the code.
        let code = text.rfind("\n//# sourceMappingURL=data:").map_or(&text[..], |at| &text[..at]);
        let outline = Outline::new(code, &[SourceType::unambiguous(), SourceType::mjs()], false);
        Self { lines: Lines::new(&text), outline, modules: modules(code), text }
    }

    /// The address in the script's `sourceMappingURL` comment, unless the map is inline.
    pub fn source_map_url(&self) -> Option<&str> {
        ScriptComments::read(&self.text).source_map_url
    }

    pub fn inline_map(&self) -> Option<Result<SourceMap, MapError>> {
        let url = comment(&self.text, "sourceMappingURL=")?.strip_prefix("data:")?;
        let bytes = match url.split_once(',') {
            Some((media, data)) if media.ends_with(";base64") => {
                STANDARD_NO_PAD.decode(data.trim_end_matches('=')).ok()
            }
            Some((_, data)) => Some(percent_encoding::percent_decode_str(data).collect()),
            None => None,
        };
        Some(bytes.ok_or(MapError::DataUrl).and_then(|bytes| SourceMap::parse(&bytes)))
    }

    pub fn debug_id(&self) -> Option<&str> {
        comment(&self.text, "debugId=")
    }

    /// The bytes that this holds.
    pub fn memory(&self) -> usize {
        let outline = self.outline.as_ref().map_or(0, Outline::memory);
        size_of::<Self>() + self.text.capacity() + self.lines.memory() + outline + self.modules.capacity() * 8
    }

    /// The byte at a frame's line and column, which count from 1; none if the script has no such place.
    pub(crate) fn offset(&self, line: u32, column: u32) -> Option<u32> {
        self.lines.offset(&self.text, line.checked_sub(1)?, column.saturating_sub(1))
    }

    pub(crate) fn position(&self, offset: u32) -> (u32, u32) {
        self.lines.position(&self.text, offset)
    }

    pub(crate) fn place(&self, offset: u32) -> Option<Place<'_>> {
        Some(self.outline.as_ref()?.place(&self.text, offset))
    }

    pub(crate) fn is_library(&self, offset: u32) -> bool {
        self.modules[..self.modules.partition_point(|&(start, _)| start <= offset)]
            .last()
            .is_some_and(|&(_, is_library)| is_library)
    }

    /// The lines around a position, or its function formatted if the code is minified.
    pub(crate) fn excerpt(&self, line: u32, column: u32) -> Option<Excerpt> {
        let offset = self.offset(line, column)?;
        let formatted = || {
            self.lines.line(&self.text, line as usize - 1).filter(|text| text.len() > MINIFIED_LINE_BYTES)?;
            let function = self.place(offset)?.function?;
            format::excerpt(
                self.text.get(function.start as usize..function.end as usize)?,
                (offset - function.start) as usize,
            )
        };
        formatted().or_else(|| self.lines.excerpt(&self.text, line - 1, column.saturating_sub(1)))
    }
}

/// What a script's last lines say, which can be read without parsing it.
pub struct ScriptComments<'a> {
    /// None if the map is inline.
    pub source_map_url: Option<&'a str>,
    pub debug_id: Option<&'a str>,
}

impl<'a> ScriptComments<'a> {
    pub fn read(text: &'a str) -> Self {
        let source_map_url = comment(text, "sourceMappingURL=").filter(|url| !url.starts_with("data:"));
        Self { source_map_url, debug_id: comment(text, "debugId=") }
    }
}

/// The value of a `//# name=value` comment among the last lines, where no string can imitate one.
fn comment<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.trim_end().rsplit('\n').take(5).find_map(|line| {
        let (before, value) = line.rsplit_once(name)?;
        let value = value.trim_end().trim_end_matches("*/").trim_end();
        let is_comment = ["//# ", "//@ ", "/*# "].iter().any(|opening| before.ends_with(opening));
        (is_comment && !value.is_empty() && !value.contains(['"', '\'', '`', ' '])).then_some(value)
    })
}

/// esbuild, Rolldown and webpack name each module in a comment, unless they minify.
fn modules(code: &str) -> Vec<(u32, bool)> {
    let mut start = 0u32;
    let named = code.split('\n').filter_map(|line| {
        let at = start;
        start = start.saturating_add(line.len() as u32).saturating_add(1);
        let line = line.trim();
        let path = ["//#region ", "// ", ";// CONCATENATED MODULE: ", ";// ", "/***/ \""]
            .iter()
            .find_map(|lead| line.strip_prefix(lead))?;
        let path = path.trim_end_matches(['"', ':']);
        let is_module = [".js", ".mjs", ".cjs", ".jsx", ".ts", ".tsx", ".vue", ".svelte"]
            .iter()
            .any(|ending| path.ends_with(ending));
        (is_module && !path.contains([' ', ':'])).then(|| (at, is_library_path(path)))
    });
    named.collect()
}
