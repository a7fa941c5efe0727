//! One spelling for the names that engines and senders give a function.

const NAMELESS: [&str; 8] = [
    "Anonymous function",
    "anonymous",
    "global code",
    "Global code",
    "module code",
    "eval code",
    "eval",
    "Unknown script code",
];
/// V8 qualifies a function by its receiver, which says nothing when it is one of these.
const EMPTY_OWNERS: [&str; 7] = ["Object", "Module", "Function", "Proxy", "Array", "Window", "prototype"];
/// Minifiers use up names of one and two letters first, and then reach three.
const SHORT_WORDS: [&str; 24] = [
    "add", "all", "any", "api", "buy", "del", "end", "get", "has", "key", "log", "map", "pay", "pop", "put", "run",
    "set", "sum", "tax", "url", "use", "App", "Nav", "Row",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FunctionName<'a> {
    /// The function's own name, minified or not; empty if it has none.
    pub own: &'a str,
    /// The class or object that it belongs to, if told.
    pub owner: &'a str,
}

impl<'a> FunctionName<'a> {
    pub fn new(reported: Option<&'a str>) -> Self {
        let name = reported.unwrap_or("");
        // SpiderMonkey: `async*outer/inner`, and `outer/<` for a function without a name.
        let name = name.rsplit(['*', '/']).next().unwrap_or(name);
        let name = name.split(" [as ").next().unwrap_or(name);
        if NAMELESS.contains(&name) || name.ends_with(['<', '>', '?']) || name.contains("(anonymous function)") {
            return Self::default();
        }
        let name = name.split('(').next().unwrap_or(name);
        // Rust's symbols end in a hash.
        let name = name.rsplit_once("::h").filter(|(_, hash)| hash.len() == 16).map_or(name, |(symbol, _)| symbol);
        let name = ["new ", "async ", "bound "].iter().find_map(|word| name.strip_prefix(word)).unwrap_or(name);
        let mut path = name.rsplit('.');
        let own = path.next().unwrap_or(name);
        let own = own.strip_prefix("get ").or(own.strip_prefix("set ")).unwrap_or(own);
        let owner = path.find(|owner| !EMPTY_OWNERS.contains(owner) && !owner.starts_with("HTML")).unwrap_or("");
        if own == "eval" || own.starts_with("wasm-function[") || own.starts_with("$func") || is_generated(own) {
            return Self::default();
        }
        Self { own, owner }
    }
}

/// Babel numbers the functions that it makes of `async` bodies and loops.
fn is_generated(name: &str) -> bool {
    matches!(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '$'), "_callee" | "_loop")
}

/// Whether unrelated files are likely to have functions of this name.
pub fn is_commonplace(name: &str) -> bool {
    const HOOKS: [&str; 5] = ["ng", "component", "connectedCallback", "onClick", "handleClick"];
    !name.is_empty()
        && (name.bytes().all(|b| b.is_ascii_lowercase()) || HOOKS.iter().any(|hook| name.starts_with(hook)))
}

/// The name as its author wrote it, or nothing if a minifier chose it.
pub fn readable(name: &str, in_minified_code: bool) -> &str {
    // Bundlers tell clashing names apart as `name$1`, `name2` and `_name`.
    let name = match name.rsplit_once('$') {
        Some((stem, number)) if number.parse::<u8>().is_ok() => stem,
        _ => name,
    };
    let stem = name
        .strip_suffix(|c| matches!(c, '2'..='9'))
        .filter(|stem| stem.len() > 4 && stem.ends_with(char::is_alphabetic));
    let name = stem.unwrap_or(name).trim_start_matches('_');
    let is_minified = match name.len() {
        0..=2 => true,
        3 => in_minified_code && !SHORT_WORDS.contains(&name),
        _ => name.starts_with("0x"),
    };
    if is_minified { "" } else { name }
}
