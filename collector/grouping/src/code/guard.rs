//! Keeps hostile code from overflowing the parser's stack.
//!
//! The parser recurses at most once a token. So it runs on a thread of its own with room for [`MAX_DEPTH`]
//! tokens, and longer code is only parsed if a scan shows that no more than that many can be open at once.

use std::borrow::Cow;

const MAX_DEPTH: usize = 30_000;
/// Address space, not memory: only pages that deep code reaches are ever touched.
const STACK_BYTES: usize = MAX_DEPTH * 8 * 1024;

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
pub fn admit(code: &str) -> Option<Cow<'_, str>> {
    let bytes = code.as_bytes();
    let starts_token = |pair: &&[u8]| !pair[1].is_ascii_whitespace() && !(is_word(pair[0]) && is_word(pair[1]));
    if bytes.windows(2).filter(starts_token).nth(MAX_DEPTH).is_none() {
        return Some(Cow::Borrowed(code));
    }
    let mut scan = Scan { code: bytes.to_vec(), ..Scan::default() };
    scan.run()?;
    String::from_utf8(scan.code).ok().map(Cow::Owned)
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
    is_template: bool,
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
    after_value: bool,
}

impl Scan {
    fn run(&mut self) -> Option<()> {
        // The first bytes of the last two tokens.
        let mut recent = [b';'; 2];
        let mut after_keyword = false;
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
            if recent[1] == b';' && word != "else" && word != "while" {
                (self.level.open, self.level.past_commas) = (0, 0);
            }
            self.level.open += 1;
            self.level.past_commas += usize::from(nests || byte == b'<' || byte == b':' && recent[0] != b',');
            self.after_value = match byte {
                b'(' | b'[' | b'{' => self.enter(Level { is_condition: after_keyword, ..Level::default() }),
                b')' | b']' | b'}' => self.leave(byte),
                b'"' | b'\'' => self.skip_string(byte),
                b'`' => self.skip_template(),
                b'/' => self.settle_slash(start),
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
            after_keyword = nests && !precedes_value;
            recent = [recent[1], byte];
            if self.outer_open + self.level.open > MAX_DEPTH {
                return None;
            }
        }
        Some(())
    }

    fn enter(&mut self, level: Level) -> bool {
        self.outer_open += self.level.open;
        self.outer.push(std::mem::replace(&mut self.level, level));
        false
    }

    fn leave(&mut self, bracket: u8) -> bool {
        let Some(outer) = self.outer.pop() else { return false };
        self.outer_open -= outer.open;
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
