//! Turns lines and UTF-16 columns, as engines and maps count them, into byte offsets.

use crate::report::Excerpt;

const CONTEXT_LINES: usize = 5;
const MAX_SHOWN_BYTES: usize = 240;

#[derive(Debug)]
pub struct Lines {
    starts: Vec<u32>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let ends_line = |&(at, ending): &(usize, &str)| ending != "\r" || !text[at + 1..].starts_with('\n');
        let breaks = text.match_indices(['\n', '\r', '\u{2028}', '\u{2029}']).filter(ends_line);
        let later = breaks.map_while(|(at, ending)| u32::try_from(at + ending.len()).ok());
        let first = if text.starts_with('\u{feff}') { 3 } else { 0 };
        let mut starts: Vec<u32> = std::iter::once(first).chain(later).collect();
        starts.shrink_to_fit();
        Self { starts }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.starts[..])
    }

    /// Lines count from 0 here.
    pub fn line<'a>(&self, text: &'a str, line: usize) -> Option<&'a str> {
        let end = self.starts.get(line.checked_add(1)?).map_or(text.len(), |&start| start as usize);
        Some(text[*self.starts.get(line)? as usize..end].trim_end_matches(['\n', '\r', '\u{2028}', '\u{2029}']))
    }

    /// The offset of a line and column that count from 0, if the text has such a place.
    pub fn offset(&self, text: &str, line: u32, column: u32) -> Option<u32> {
        let content = self.line(text, line as usize)?;
        let start = self.starts[line as usize];
        if content.get(..column as usize).is_some_and(str::is_ascii) {
            return start.checked_add(column);
        }
        let mut units = 0;
        let mut places = content.char_indices().chain([(content.len(), ' ')]);
        let (at, _) = places.find(|(_, letter)| {
            units += letter.len_utf16();
            units > column as usize
        })?;
        start.checked_add(u32::try_from(at).ok()?)
    }

    /// The reverse of [`Self::offset`].
    pub fn position(&self, text: &str, offset: u32) -> (u32, u32) {
        let line = self.starts.partition_point(|&start| start <= offset).saturating_sub(1);
        let before = text.get(self.starts[line] as usize..offset as usize).unwrap_or("");
        let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        (line as u32, column as u32)
    }

    /// The lines around one, each cut to a readable length; the failing line is cut around its column.
    pub fn excerpt(&self, text: &str, line: u32, column: u32) -> Option<Excerpt> {
        let failing = self.line(text, line as usize)?;
        let focus = self.offset(text, line, column).map_or(0, |offset| offset - self.starts[line as usize]);
        let line = line as usize;
        let shown =
            |range: std::ops::Range<usize>| range.filter_map(|line| Some(cut(self.line(text, line)?, 0))).collect();
        Some(Excerpt {
            before: shown(line.saturating_sub(CONTEXT_LINES)..line),
            line: cut(failing, focus as usize),
            after: shown(line + 1..line + 1 + CONTEXT_LINES),
        })
    }
}

fn cut(line: &str, focus: usize) -> String {
    if line.len() <= MAX_SHOWN_BYTES {
        return line.to_owned();
    }
    let start = line.floor_char_boundary(focus.saturating_sub(MAX_SHOWN_BYTES / 2));
    let end = line.floor_char_boundary(start + MAX_SHOWN_BYTES);
    let dots = |is_cut| if is_cut { "…" } else { "" };
    format!("{}{}{}", dots(start > 0), &line[start..end], dots(end < line.len()))
}
