//! An error's type and message, without what browsers and senders put before them.

use crate::report::{Fault, Thrown};
use crate::stack::ZONE_PREAMBLE;

const MAX_TITLE_CHARS: usize = 300;
const PREAMBLES: [&str; 6] = [
    "Uncaught (in promise) ",
    "Uncaught ",
    "uncaught exception: ",
    "Unhandled Promise Rejection: ",
    "Non-Error promise rejection captured with value: ",
    "Unhandled rejection: ",
];
/// What senders call a thrown value that is no error.
const NOT_TYPES: [&str; 4] = ["UnhandledRejection", "UnhandledPromiseRejection", "DOMException", "<unknown>"];

/// The error's type and message on one line of at most 300 characters.
pub fn title(fault: &Fault) -> String {
    let (error_type, message) = headline(&fault.error);
    let colon = if error_type.is_empty() || message.is_empty() { "" } else { ":" };
    let lead = format!("{error_type}{colon}");
    let words = lead.split_whitespace().chain(message.split_whitespace());
    let mut letters =
        words.flat_map(|word| std::iter::once(' ').chain(word.chars())).filter(|c| !c.is_control()).skip(1);
    let mut title: String = letters.by_ref().take(MAX_TITLE_CHARS).collect();
    if letters.next().is_some() {
        title.pop();
        title.push('…');
    }
    if title.is_empty() { "Error without a message".into() } else { title }
}

/// The type, empty if unknown, and the message.
pub fn headline(thrown: &Thrown) -> (&str, &str) {
    let given = Some(thrown.kind.trim()).filter(|name| !NOT_TYPES.contains(name)).unwrap_or("");
    let first_line = thrown.stack.lines().next().unwrap_or("").trim();
    let message = match thrown.message.trim() {
        "" if split_type(first_line).is_some() => first_line,
        message => message,
    };
    let message = message.strip_prefix(ZONE_PREAMBLE).and_then(|text| text.lines().next()).unwrap_or(message);
    let message = PREAMBLES.iter().fold(message, |text, preamble| text.strip_prefix(preamble).unwrap_or(text));
    match split_type(message) {
        Some((written, rest)) if given.is_empty() || given == written => (written, rest),
        // A sender that has only `window.onerror`'s text may call every error `Error`.
        Some((written, rest)) if given == "Error" && thrown.message.starts_with("Uncaught ") => (written, rest),
        _ if given.is_empty() => (split_type(first_line).map_or("", |(written, _)| written), message),
        _ => (given, message),
    }
}

fn split_type(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_once(':').unwrap_or((text, ""));
    let is_type =
        (name.ends_with("Error") || name.ends_with("Exception")) && name.bytes().all(|b| b.is_ascii_alphanumeric());
    is_type.then(|| (name, rest.trim_start()))
}
