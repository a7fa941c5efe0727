//! What stays the same in a file's address from one deploy to the next.

use crate::report::Frame;

const SCRIPT_ENDINGS: [&str; 13] =
    ["js", "mjs", "cjs", "jsx", "ts", "mts", "tsx", "vue", "svelte", "wasm", "bundle", "jsbundle", "coffee"];
/// Parameters whose value differs at each load, so that they do not name a build.
const CACHE_BUSTERS: [&str; 8] = ["_", "t", "ts", "cb", "r", "rand", "nocache", "timestamp"];
/// Parameters that choose which script an address serves.
const SELECTORS: [&str; 10] =
    ["module", "modules", "file", "files", "bundle", "entry", "widget", "component", "chunk", "script"];
const NATIVE_FILES: [&str; 6] = ["native", "native code", "[native code]", "self-hosted", "[wasm code]", "<anonymous>"];
const EXTENSION_SCHEMES: [&str; 7] = [
    "chrome-extension:",
    "moz-extension:",
    "safari-extension:",
    "safari-web-extension:",
    "ms-browser-extension:",
    "webkit-masked-url:",
    "user-script:",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Script,
    /// A page with the script inline, whose lines move with the page's content.
    Page,
    /// A `blob:` or `data:` address, which differs at each load.
    Generated,
    Wasm,
    Extension,
    Native,
    /// vitalfew's own SDK.
    Sdk,
}

#[derive(Clone, Copy, Debug)]
pub struct Address<'a> {
    pub kind: FileKind,
    pub host: &'a str,
    pub path: &'a str,
    query: &'a str,
    /// The byte that a WebAssembly frame is at, which stands in for its column.
    pub wasm_offset: Option<u32>,
}

impl<'a> Address<'a> {
    pub fn new(file: &'a str) -> Self {
        let (file, wasm_place) = file.split_once(":wasm-function[").unwrap_or((file, ""));
        let wasm_offset = wasm_place.split_once(":0x").and_then(|(_, offset)| u32::from_str_radix(offset, 16).ok());
        let unfragmented = file.split('#').next().unwrap_or(file);
        let (bare, query) = unfragmented.split_once('?').unwrap_or((unfragmented, ""));
        let (scheme, rest) = bare.split_once("://").unwrap_or(("", bare));
        let (host, path) =
            if scheme.is_empty() { ("", rest) } else { rest.split_at(rest.find('/').unwrap_or(rest.len())) };
        let name = file_name(path);
        let is_script = name.rsplit_once('.').is_some_and(|(_, ending)| SCRIPT_ENDINGS.contains(&ending));
        let kind = if file.is_empty() || NATIVE_FILES.contains(&file) || file.starts_with("index ") {
            FileKind::Native
        } else if is_extension(file) {
            FileKind::Extension
        } else if file.starts_with("blob:") || file.starts_with("data:") {
            FileKind::Generated
        } else if path.contains("/sdk/vitalfew.") || path.contains("node_modules/vitalfew/") {
            FileKind::Sdk
        } else if !wasm_place.is_empty() || scheme == "wasm" {
            FileKind::Wasm
        } else if !is_script
            && selectors(query).next().is_none()
            && (scheme.starts_with("http") || name.ends_with(".html"))
        {
            FileKind::Page
        } else {
            FileKind::Script
        };
        Self { kind, host, path, query, wasm_offset }
    }

    pub fn of(frame: &'a Frame) -> Self {
        Self::new(frame.file.as_deref().unwrap_or(""))
    }

    /// Whether this is code of the page at all, and not the browser's, an extension's or the SDK's.
    pub fn is_page_code(&self) -> bool {
        !matches!(self.kind, FileKind::Native | FileKind::Extension | FileKind::Sdk)
    }

    /// The address without host, query, content hash, version or id: the same in every deploy.
    pub fn stable(&self) -> String {
        match self.kind {
            FileKind::Generated => "blob:".into(),
            FileKind::Page => page_template(self.path),
            FileKind::Native | FileKind::Extension => String::new(),
            FileKind::Script | FileKind::Wasm | FileKind::Sdk => {
                selectors(self.query).fold(stable_path(self.path), |path, selector| path + "?" + &stable_path(selector))
            }
        }
    }

    /// The address without what differs between two loads of one build. The host may be any of a CDN's.
    pub fn in_build(&self) -> String {
        if !matches!(self.kind, FileKind::Script | FileKind::Wasm) {
            return self.stable();
        }
        self.versions().fold(self.path.to_owned(), |address, parameter| address + "&" + parameter)
    }

    /// Whether other content would have another address.
    pub fn names_its_content(&self) -> bool {
        self.kind == FileKind::Wasm
            || self.versions().next().is_some()
            || self.stable() != self.path.trim_start_matches('/')
    }

    fn versions(&self) -> impl Iterator<Item = &'a str> {
        self.query
            .split('&')
            .filter(|pair| !pair.is_empty() && !CACHE_BUSTERS.contains(&pair.split('=').next().unwrap_or("")))
    }
}

fn selectors(query: &str) -> impl Iterator<Item = &str> {
    query
        .split('&')
        .filter_map(|pair| pair.split_once('='))
        .filter(|(key, _)| SELECTORS.contains(key))
        .map(|(_, value)| value)
}

fn is_extension(address: &str) -> bool {
    EXTENSION_SCHEMES.iter().any(|scheme| address.starts_with(scheme))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A path without its versioned folders, and without the hashes and versions in its file's name.
pub fn stable_path(path: &str) -> String {
    let name = file_name(path);
    let mut stable = String::with_capacity(path.len());
    for folder in path[..path.len() - name.len()].split(['/', '\\']) {
        // In `lib@1.2.3` the version is a suffix.
        let folder =
            folder.rsplit_once('@').filter(|(package, _)| !package.is_empty()).map_or(folder, |(package, _)| package);
        if !matches!(folder, "" | "." | "..") && !is_deploy_folder(folder) {
            stable.push_str(folder);
            stable.push('/');
        }
    }
    stable + &stable_name(name)
}

fn is_deploy_folder(folder: &str) -> bool {
    let digits = folder.bytes().filter(u8::is_ascii_digit).count();
    is_version(folder.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '-' || c == '_'))
        && (folder.contains('.') || digits >= 3 || digits + 1 >= folder.len())
        || digits >= 5
        || is_hash(folder)
        || folder.len() >= 16 && looks_random(folder)
}

fn stable_name(name: &str) -> String {
    let Some((stem, ending)) = name.rsplit_once('.') else {
        return if is_hash(name) || is_version(name) { "*".into() } else { name.into() };
    };
    let mut pieces = Vec::new();
    for (index, piece) in stem.split('.').enumerate() {
        let piece = without_base64_hash(piece);
        let is_kept = |(place, word): &(usize, &str)| {
            let is_first = index + place == 0;
            // A leading number names a chunk; a later one is a version.
            let is_data =
                if is_first { is_hash(word) } else { is_hash(word) || is_version(word.trim_start_matches('v')) };
            !(is_data
                || word.len() == 8 && (!is_first || piece.len() == 8) && looks_random(word)
                || matches!(*word, "" | "min"))
        };
        let words: Vec<&str> = piece.split(['-', '_', '~']).enumerate().filter(is_kept).map(|(_, word)| word).collect();
        if !words.is_empty() {
            pieces.push(words.join("-"));
        }
    }
    let stable = pieces.join(".");
    // Separators are only rewritten when something was taken out.
    if stable.len() == stem.len() { name.into() } else { format!("{stable}.{ending}") }
}

/// Rollup's hashes are eight characters of base64url, so they may themselves hold `-` and `_`.
fn without_base64_hash(piece: &str) -> &str {
    match piece.len().checked_sub(9).and_then(|at| piece.split_at_checked(at)) {
        Some((name, hash)) if hash.starts_with('-') && looks_random(&hash[1..]) => name,
        _ if piece.len() == 8 && looks_random(piece) => "",
        _ => piece,
    }
}

fn is_version(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.bytes().all(|b| b.is_ascii_digit() || b".-_".contains(&b))
}

fn is_hash(word: &str) -> bool {
    let has_digit = word.bytes().any(|b| b.is_ascii_digit());
    let is_hex = word.bytes().all(|b| b.is_ascii_hexdigit());
    let is_number = word.bytes().all(|b| b.is_ascii_digit());
    is_hex && (word.len() >= 8 || word.len() >= 5 && has_digit && !is_number)
        || word.len() >= 10 && has_digit && looks_random(word)
}

/// Whether the text could not be words, in lower case or camel case, with perhaps a number at the end.
pub fn looks_random(text: &str) -> bool {
    if !text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_') {
        return false;
    }
    let bytes = text.trim_end_matches(|c: char| c.is_ascii_digit()).as_bytes();
    let has_inner_digit = bytes.iter().any(u8::is_ascii_digit) && !text.contains("i18n") && !text.contains("a11y");
    let starts_word = |at: usize| {
        let letters = bytes[at + 1..].iter().take_while(|b| b.is_ascii_lowercase()).count();
        letters >= 2 && bytes[at..=at + letters].iter().any(|b| b"aeiouyAEIOU".contains(b))
    };
    let has_stray_capital = (0..bytes.len()).any(|at| bytes[at].is_ascii_uppercase() && !starts_word(at));
    has_inner_digit || has_stray_capital
}

/// A page's path with its ids and slugs masked, so that pages made from one template are one file.
pub fn page_template(path: &str) -> String {
    let mut template = String::new();
    for (depth, segment) in path.split('/').filter(|segment| !segment.is_empty()).enumerate() {
        let is_data = segment.contains(|c: char| c.is_ascii_digit() || c == '%' || c == '@')
            || depth > 0 && segment.contains('-');
        template.push('/');
        template.push_str(if is_data { "*" } else { segment });
    }
    if template.is_empty() { "/".into() } else { template }
}

/// A source's path in a map, without the bundler's scheme and the way up from the output folder.
pub fn source_path(source: &str) -> &str {
    let source = source.split('?').next().unwrap_or(source);
    let mut path = match source.split_once("://") {
        Some((_, rest)) => rest.split_once('/').map_or(rest, |(_namespace, path)| path),
        None => source,
    };
    while let Some(rest) = ["../", "./", "/"].iter().find_map(|step| path.strip_prefix(step)) {
        path = rest;
    }
    path
}
