//! Keeps hostile code from exhausting the parser's stack, or its time.
//!
//! The parser recurses at most once a token. So it runs on a thread of its own with room for [`MAX_DEPTH`]
//! tokens, and longer code is only parsed if a scan shows that no more than that many can be open at once.
//! It also reads a token again for each enclosing bracket that might have begun parameters or type arguments.

use std::borrow::Cow;

const MAX_DEPTH: usize = 30_000;
/// Address space, not memory: only pages that deep code reaches are ever touched.
const STACK_BYTES: usize = MAX_DEPTH * 8 * 1024;

/// How many tokens may be read again: this many, and a few for each token.
const FREE_REREADS: usize = 200_000;
const REREADS_PER_TOKEN: usize = 4;
/// For a source, which may hold JSX that the scan cannot follow: the worst case, as if no bracket closed.
const MAX_UNSCANNED_REREADS: usize = 20_000_000;

const BEFORE_A_VALUE: [&str; 13] =
    ["return", "typeof", "case", "in", "of", "void", "delete", "throw", "new", "else", "do", "yield", "await"];
const NESTING_KEYWORDS: [&str; 6] = ["if", "for", "while", "with", "do", "else"];

/// Runs `work` on a stack deep enough for any code that [`admit`] lets through.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Option<T> + Send) -> Option<T> {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()?.join().ok()?
    })
}

/// The code to parse in place of `code`, with every offset kept; none if it nests too deeply.
/// Code that comes back owned was scanned as if it held no JSX, and must be parsed so.
pub fn admit(code: &str, is_source: bool) -> Option<Cow<'_, str>> {
    if is_source && is_too_short_to_harm(code.as_bytes()) {
        return Some(Cow::Borrowed(code));
    }
    let mut scan = Scan { code: code.into(), has_types: is_source, ..Scan::default() };
    scan.run()?;
    String::from_utf8(scan.code).ok().map(Cow::Owned)
}

fn is_too_short_to_harm(code: &[u8]) -> bool {
    let starts_token = |pair: &&[u8]| !(pair[1].is_ascii_whitespace() || is_word(pair[0]) && is_word(pair[1]));
    let tokens = code.windows(2).filter(starts_token).count();
    let brackets = code.iter().filter(|byte| matches!(byte, b'(' | b'<')).count();
    tokens < MAX_DEPTH && tokens * brackets <= MAX_UNSCANNED_REREADS
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// The tokens that may still be open inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    open: usize,
    /// Those of them that a comma does not close: statements, labels and type arguments.
    past_commas: usize,
    /// The open `<` that may have begun type arguments, and the bracket itself if it may have begun parameters.
    guesses: usize,
    is_template: bool,
    /// A parenthesis that is not a call's.
    is_group: bool,
    is_condition: bool,
}

/// Only a parser can always tell a division from a regular expression. The scan guesses, then rewrites each
/// to something unambiguous, so that the parser cannot find nesting where the scan saw a string.
#[derive(Default)]
struct Scan {
    code: Vec<u8>,
    at: usize,
    level: Level,
    outer: Vec<Level>,
    outer_open: usize,
    outer_guesses: usize,
    has_types: bool,
    after_value: bool,
}

impl Scan {
    fn run(&mut self) -> Option<()> {
        // The first bytes of the last two tokens.
        let mut recent = [b';'; 2];
        let (mut after_keyword, mut after_async) = (false, false);
        let mut rereads_left = FREE_REREADS;
        while let Some(&byte) = self.code.get(self.at) {
            if byte.is_ascii_whitespace() {
                self.at += 1;
                continue;
            }
            if self.blank_comment() {
                continue;
            }
            let start = self.at;
            self.at += 1;
            if is_word(byte) {
                self.skip_while(is_word);
            }
            let word = std::str::from_utf8(&self.code[start..self.at]).unwrap_or("");
            let is_keyword = |list: &[&str]| recent[1] != b'.' && list.contains(&word);
            let (nests, precedes_value) = (is_keyword(&NESTING_KEYWORDS), is_keyword(&BEFORE_A_VALUE));
            let is_async = word == "async";
            if recent[1] == b';' && byte.is_ascii_graphic() && word != "else" && word != "while" {
                (self.level.open, self.level.past_commas, self.level.guesses) = (0, 0, 0);
            }
            self.level.open += 1;
            self.level.past_commas += usize::from(nests || byte == b'<' || byte == b':' && recent[0] != b',');
            self.count_guess(byte, recent);
            let is_group =
                byte == b'(' && !after_keyword && (!self.after_value || after_async || !recent[1].is_ascii_graphic());
            self.after_value = match byte {
                b'(' | b'[' | b'{' => self.enter(Level { is_condition: after_keyword, is_group, ..Level::default() }),
                b')' | b']' | b'}' => self.leave(byte),
                b'"' | b'\'' => self.skip_string(byte),
                b'`' => self.skip_template(),
                b'/' => self.settle_slash(start),
                // An escape in a name could swallow a quote.
                b'\\' => {
                    self.code[start] = b'_';
                    true
                }
                b',' => {
                    self.level.open = self.level.past_commas;
                    false
                }
                b'+' | b'-' if self.code.get(self.at) == Some(&byte) => {
                    self.at += 1;
                    self.after_value
                }
                _ => is_word(byte) && !precedes_value || !byte.is_ascii(),
            };
            (after_keyword, after_async) = (nests && !precedes_value, is_async);
            rereads_left = (rereads_left + REREADS_PER_TOKEN).checked_sub(self.outer_guesses + self.level.guesses)?;
            recent = [recent[1], byte];
            if self.outer_open + self.level.open > MAX_DEPTH {
                return None;
            }
        }
        Some(())
    }

    fn count_guess(&mut self, byte: u8, recent: [u8; 2]) {
        let level = &mut self.level;
        let opens_pattern = recent[1] == b'(' && matches!(byte, b'[' | b'{' | b'.');
        let follows_name = recent[0] == b'(' && matches!(byte, b'=' | b',' | b':' | b'?') || !byte.is_ascii_graphic();
        if level.is_group && (opens_pattern || follows_name) {
            level.is_group = false;
            level.guesses += 1;
        } else if self.has_types && byte == b'<' {
            level.guesses += 1;
        } else if self.has_types && byte == b'>' && recent[1] != b'=' {
            level.guesses = level.guesses.saturating_sub(1);
        }
    }

    fn enter(&mut self, level: Level) -> bool {
        self.outer_guesses += self.level.guesses;
        self.outer_open += self.level.open;
        self.outer.push(std::mem::replace(&mut self.level, level));
        false
    }

    fn leave(&mut self, bracket: u8) -> bool {
        let Some(outer) = self.outer.pop() else { return false };
        self.outer_open -= outer.open;
        self.outer_guesses -= outer.guesses;
        let left = std::mem::replace(&mut self.level, outer);
        if left.is_template { self.skip_template() } else { bracket != b'}' && !left.is_condition }
    }

    fn skip_while(&mut self, goes_on: impl Fn(u8) -> bool) {
        self.at += self.code[self.at..].iter().take_while(|&&byte| goes_on(byte)).count();
    }

    /// The next byte, with 0 for an escaped one.
    fn next_unescaped(&mut self) -> Option<u8> {
        let byte = *self.code.get(self.at)?;
        let length = if self.code[self.at..].starts_with(b"\\\r\n") { 3 } else { 1 + usize::from(byte == b'\\') };
        self.at = self.code.len().min(self.at + length);
        Some(if byte == b'\\' { 0 } else { byte })
    }

    fn skip_string(&mut self, quote: u8) -> bool {
        while self.next_unescaped().is_some_and(|byte| byte != quote && byte != b'\n' && byte != b'\r') {}
        true
    }

    fn skip_template(&mut self) -> bool {
        while let Some(byte) = self.next_unescaped().filter(|&byte| byte != b'`') {
            if byte == b'$' && self.code.get(self.at) == Some(&b'{') {
                self.at += 1;
                return self.enter(Level { is_template: true, ..Level::default() });
            }
        }
        true
    }

    fn blank_comment(&mut self) -> bool {
        let (start, rest) = (self.at, &self.code[self.at..]);
        if rest.starts_with(b"/*") {
            self.at += rest[2..].windows(2).position(|pair| pair == b"*/").map_or(rest.len(), |length| length + 4);
        } else if rest.starts_with(b"//") || rest.starts_with(b"<!--") || rest.starts_with(b"#!") {
            self.skip_while(|byte| byte != b'\n' && byte != b'\r');
        } else {
            // At the start of a line `-->` opens a comment; elsewhere `-- >` and `  >` parse alike.
            if rest.starts_with(b"-->") {
                self.code[start..start + 2].fill(b' ');
                return true;
            }
            return false;
        }
        self.code[start..self.at].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        true
    }

    /// A division becomes a remainder, and a regular expression becomes `0`.
    fn settle_slash(&mut self, start: usize) -> bool {
        if self.after_value {
            self.code[start] = b'%';
            return false;
        }
        let mut in_class = false;
        while let Some(byte) = self.next_unescaped().filter(|&byte| byte != b'\n' && (in_class || byte != b'/')) {
            in_class = byte == b'[' || in_class && byte != b']';
        }
        self.skip_while(is_word);
        self.code[start..self.at].fill(b' ');
        self.code[start] = b'0';
        true
    }
}
