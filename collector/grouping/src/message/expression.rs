//! Reads the code that engines quote in a message, keeping what a minifier leaves alone.

use crate::function_name::readable;

/// Properties and globals that are short by birth.
const SHORT_NAMES: [&str; 20] =
    ["id", "x", "y", "z", "on", "at", "el", "fn", "to", "of", "ok", "db", "ui", "$", "_", "ga", "d3", "io", "FB", "YT"];

/// In `e.order.lines("x").total`: the property `total`, the object `lines` and the literal `x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access<'a> {
    pub property: &'a str,
    pub object: &'a str,
    pub literal: &'a str,
}

impl<'a> Access<'a> {
    /// JavaScriptCore quotes the whole access, with the value that was being assigned.
    pub fn read(code: &'a str) -> Self {
        let target = &code[..top_level(code).find(|&(_, c)| c == '=').map_or(code.len(), |(at, _)| at)];
        let (rest, name) = last_step(target.trim_end());
        Self { property: if rest.is_empty() { "" } else { property(name) }, ..Self::value(rest) }
    }

    pub fn callee(code: &'a str) -> Self {
        // Bundlers call an import as `(0, module.name)`.
        let code = code
            .strip_prefix("(0")
            .and_then(|code| code.strip_suffix(')'))
            .map_or(code, |code| code.trim_start_matches([' ', ',']));
        match last_step(code) {
            ("", name) if name == "$" => Self { property: name, ..Self::default() },
            ("", name) => Self { property: readable(name, true), ..Self::default() },
            (rest, name) => Self { property: property(name), ..Self::value(rest) },
        }
    }

    pub fn value(code: &'a str) -> Self {
        let literal = code.split(['"', '\'', '`']).nth(1).unwrap_or("");
        let uncalled = match top_level(code).last() {
            Some((at, '(')) => &code[..at],
            _ => code,
        };
        let object = match last_step(uncalled) {
            ("", "this" | "undefined" | "null") => "",
            ("", name) => readable(name, true),
            (_, name) => property(name),
        };
        Self { property: "", object, literal }
    }
}

/// A property's name, unless it is an index, a key made of data, or a minified export.
pub fn property(name: &str) -> &str {
    let is_minified = name.len() <= 2 && !SHORT_NAMES.contains(&name);
    let digits = name.bytes().filter(u8::is_ascii_digit).count();
    let is_data = digits > 2 || digits > 0 && name.contains(['-', ':']) || name.contains([' ', '@', '/']);
    if is_minified || is_data || name.starts_with('#') { "" } else { name }
}

/// Splits `a.b` and `a["b"]` into `a` and `b`. A computed key or a call has no name.
fn last_step(code: &str) -> (&str, &str) {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_$#".contains(c));
    match top_level(code).filter(|(_, c)| ".[(".contains(*c)).last() {
        Some((at, '.')) if is_name(&code[at + 1..]) => (code[..at].trim_end_matches('?').trim_end(), &code[at + 1..]),
        Some((at, '[')) => {
            let quoted = code[at + 1..].strip_prefix(['"', '\'', '`']).and_then(|key| key.strip_suffix(']'));
            (&code[..at], quoted.and_then(|key| key.strip_suffix(['"', '\'', '`'])).unwrap_or(""))
        }
        None if is_name(code) => ("", code),
        _ => ("", ""),
    }
}

/// The characters outside brackets and quotes, and the brackets that open there.
fn top_level(code: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut quote) = (0usize, None);
    code.char_indices().filter(move |&(_, c)| {
        let is_outside = depth == 0 && quote.is_none();
        match c {
            _ if quote == Some(c) => quote = None,
            _ if quote.is_some() => {}
            '"' | '\'' | '`' => quote = Some(c),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_outside
    })
}
