//! What stays the same in a path from one deploy to the next.

/// Folders that an installed application's own files start in. What comes before differs from device to device.
const APP_ROOTS: [&str; 3] = ["/app.asar/", "/android_asset/", ".app/"];
/// Vite and its kin put a hash on every file in these.
const HASHED_FOLDERS: [&str; 4] = ["assets/", "_nuxt/", "_astro/", "_app/immutable/"];
const DEPLOY_WORDS: [&str; 6] = ["release", "build", "deploy", "version", "rev", "ver"];
const PRERELEASES: [&str; 6] = ["-alpha", "-beta", "-rc", "-canary", "-next", "-dev"];
/// These name a form of a script, and not its content.
const FLAVOURS: [&str; 6] = ["min", "legacy", "modern", "es5", "es2015", "es2017"];
const LANGUAGES: [&str; 14] = ["en", "de", "fr", "es", "it", "pt", "nl", "pl", "sv", "ru", "tr", "ja", "ko", "zh"];

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A path without its versioned folders, and without the hashes and versions in its file's name.
pub fn stable_path(path: &str) -> String {
    let path = APP_ROOTS.iter().find_map(|root| path.split_once(root)).map_or(path, |(_, own)| own);
    let path = path.split(".pagespeed.").next().unwrap_or(path);
    let name = file_name(path);
    let mut stable = String::with_capacity(path.len());
    for folder in path[..path.len() - name.len()].split(['/', '\\']) {
        // In `lib@1.2.3` the version is a suffix.
        let folder =
            folder.rsplit_once('@').filter(|(package, _)| !package.is_empty()).map_or(folder, |(package, _)| package);
        if !matches!(folder, "" | "." | "..") && !is_deploy_folder(folder) && !is_locale(folder) {
            stable.push_str(folder);
            stable.push('/');
        }
    }
    let is_hashed = HASHED_FOLDERS.iter().any(|folder| stable.contains(folder));
    stable + &stable_name(name, is_hashed)
}

fn is_locale(folder: &str) -> bool {
    let (language, region) = folder.split_once(['-', '_']).unwrap_or((folder, ""));
    LANGUAGES.contains(&language) && matches!(region.len(), 0 | 2)
}

/// `1.5.0-rc.1` is `1.5.0`.
fn without_prerelease(text: &str) -> &str {
    let is_label = |(version, number): &(&str, &str)| {
        version.contains('.')
            && version.ends_with(|c: char| c.is_ascii_digit())
            && number.bytes().all(|b| b.is_ascii_digit() || b == b'.')
    };
    PRERELEASES.iter().find_map(|label| text.split_once(label).filter(is_label)).map_or(text, |(version, _)| version)
}

fn is_deploy_folder(folder: &str) -> bool {
    let folder = without_prerelease(folder);
    let is_labelled = DEPLOY_WORDS.iter().any(|word| folder.starts_with(word));
    let digits = folder.bytes().filter(u8::is_ascii_digit).count();
    is_version(folder.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '-' || c == '_'))
        && (is_labelled || folder.contains('.') || digits >= 3 || digits + 1 >= folder.len())
        || digits >= 5
        || is_hash(folder)
        || folder.len() >= 16 && looks_random(folder)
}

fn stable_name(name: &str, is_hashed: bool) -> String {
    let Some((stem, ending)) = name.rsplit_once('.') else {
        return if is_hash(name) || is_version(name) { "*".into() } else { name.into() };
    };
    let mut pieces = Vec::new();
    for (index, piece) in without_prerelease(stem.trim_end_matches(".min")).split('.').enumerate() {
        if index > 0 && is_dotted_hash(piece) {
            continue;
        }
        let piece = without_long_hash(piece).unwrap_or_else(|| without_base64_hash(piece, is_hashed));
        let is_kept = |(place, word): &(usize, &str)| {
            let is_first = index + place == 0;
            // A leading number names a chunk; a later one is a version.
            let is_data =
                if is_first { is_hash(word) } else { is_hash(word) || is_version(word.trim_start_matches('v')) };
            !(is_data
                || word.len() == 8 && (!is_first || piece.len() == 8) && looks_random(word)
                || matches!(*word, "" | "min")
                || !is_first && FLAVOURS.contains(word))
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
fn without_base64_hash(piece: &str, is_hashed: bool) -> &str {
    // One hash in a hundred reads like words, so where hashes are the rule only lower-case words are spared.
    let is_hash = |hash: &str| looks_random(hash) || is_hashed && hash.contains(|c: char| c.is_ascii_uppercase());
    match piece.len().checked_sub(9).and_then(|at| piece.split_at_checked(at)) {
        Some((name, hash)) if hash.starts_with('-') && is_hash(&hash[1..]) => name,
        _ if piece.len() == 8 && looks_random(piece) => "",
        _ => piece,
    }
}

/// Longer hashes in base64url are known by how often they change between capitals, small letters and digits.
fn without_long_hash(piece: &str) -> Option<&str> {
    let last_word = piece.rsplit(['-', '_']).next().unwrap_or(piece);
    if piece.len() < 16 || piece.as_bytes()[piece.len() - 9] == b'-' || last_word.len() >= 8 && is_hex(last_word) {
        return None;
    }
    let is_dense = |hash: &str| {
        let class = |b: u8| (b.is_ascii_uppercase(), b.is_ascii_digit());
        let changes = hash.as_bytes().windows(2).filter(|pair| class(pair[0]) != class(pair[1])).count();
        hash.len() >= 16 && 2 * changes >= hash.len() && hash.contains(char::is_uppercase) && looks_random(hash)
    };
    let name = piece.split_once(['-', '_']).filter(|(name, _)| !looks_random(name));
    match name {
        Some((name, hash)) => is_dense(hash).then_some(name),
        None => is_dense(piece).then_some(""),
    }
}

/// Between a name and its ending, less evidence will do: four hex digits, or letters that no one could say.
fn is_dotted_hash(piece: &str) -> bool {
    let consonants = piece.split(|c: char| !c.is_ascii_lowercase() || "aeiouy".contains(c)).map(str::len).max();
    piece.len() == 4 && is_hex(piece) && piece.contains(|c: char| c.is_ascii_digit())
        || piece.len() >= 8 && consonants >= Some(6) && piece.bytes().all(|b| b.is_ascii_alphanumeric())
}

fn is_hex(word: &str) -> bool {
    word.bytes().all(|b| b.is_ascii_hexdigit())
}

fn is_version(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.bytes().all(|b| b.is_ascii_digit() || b".-_".contains(&b))
}

fn is_hash(word: &str) -> bool {
    let has_digit = word.bytes().any(|b| b.is_ascii_digit());
    let is_number = word.bytes().all(|b| b.is_ascii_digit());
    is_hex(word) && (word.len() >= 8 || word.len() >= 5 && has_digit && !is_number)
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
    for (depth, segment) in path.split('/').filter(|segment| !segment.is_empty() && !is_locale(segment)).enumerate() {
        let is_data = segment.contains(|c: char| c.is_ascii_digit() || c == '%' || c == '@')
            || depth > 0 && segment.contains('-');
        template.push('/');
        template.push_str(if is_data { "*" } else { segment });
    }
    if template.is_empty() { "/".into() } else { template }
}
