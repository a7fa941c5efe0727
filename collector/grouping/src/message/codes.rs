//! Finds the codes in a message that name a fault, as opposed to data.

use std::sync::LazyLock;

use regex::Regex;

const MAX_CODES: usize = 3;
const HTTP_STATUS: &str = "(40[0-9]|41[0-8]|42[2-9]|431|451|499|50[0-8]|52[0-7])";

/// Each alternative captures the code.
static CODE: LazyLock<Regex> = LazyLock::new(|| {
    let alternatives = format!(
        r#"(?x-u)
          (?i: \b (?: status (?:[\ _]?code)? | http (?:/[0-9.]+)? (?:\ error)? ) (?:\ of|\ was)? ["':=\ (]* ) ([0-9]{{1,3}}) \b
        | (?i: \b (?: error (?:\ nr|\ number)? | errno | (?:error|exit|with|close)[\ _]?code | invariant ) ["':=\ (\#]* ) (-[0-9]{{1,5}}|[0-9]{{1,4}}|[A-Z]{{1,5}}-?[0-9]{{2,5}}) (?:$|[\ ).,;}}"\]]|:(?:\ |$))
        | (?i: (?:^|[(\[",;]\ ?) code ["':=\ ]+ ) (-?[0-9]{{1,5}}|[A-Z]{{1,5}}-?[0-9]{{2,5}}) \b
        | (?i: (?:^|[(\[{{",;]\ ?|error[\ _]?) code ["':=\ ]+ ) ([a-z]+(?:_[a-z]+)+|[A-Z]+(?:_[A-Z]+)+) \b
        | ^ \[? ((?:[A-Z]{{1,5}}|E-|ERR-)[0-9]{{2,5}}) (?:$|[:\]])
        | \b ( ERR_[A-Z_]+ | E(?:CONN[A-Z]+|TIMEDOUT|NOTFOUND|NOENT|ACCES|PERM|PIPE|NOSPC) | 0x8[0-9A-Fa-f]{{7}} ) \b
        | \( ([a-z]+/[a-z]+(?:-[a-z]+)+) \) \.? $
        | (?: vuejs\.org/error-reference/\# | svelte\.dev/e/ | apollo\.dev/c/err[!-~]*?%22message%22%3A ) ([a-z0-9_-]+)
        | (?i: \b (?: failed | failure | could\ not | unable | error | request | response | get | post | put | patch | delete ) \b [\ -~]*? (?: :\ | \( ) ) {HTTP_STATUS} (?: \)? \.? $ | \ OK \b )
        | (?: ^ | \b an?\ ) {HTTP_STATUS} \ (?i: error | response | status | from ) \b
        | (?: ^ | [\ (\[] ) {HTTP_STATUS} [:\ (-]+ (?:Bad|Unauthorized|Payment|Forbidden|Not|Method|Request|Conflict|Gone|Unprocessable|Too|Internal|Service|Gateway|Client|Server) \b
        | ^ \[? {HTTP_STATUS} (?: $ | [:\]] )
        | (?i: \b (?: responded | returned | answered | replied | got | received | failed | response ) (?:\ with)? (?:\ an?)? [:\ (]+ ) {HTTP_STATUS} (?:$|[).,:;]|\ (?:for|from|on|at|when|while|[A-Z(]))
        | \b (?: GET | POST | PUT | PATCH | DELETE ) \ [!-~]+ [\ :>=(-]+ {HTTP_STATUS} (?:$|[).,:;\ ])"#
    );
    Regex::new(&alternatives).expect("a valid pattern")
});

pub fn find(message: &str) -> String {
    // In "Expected 20 rows, got 404" the numbers are counts.
    if message.starts_with("Expected ")
        && !["200", "2xx", "status", "HTTP", "code"].iter().any(|it| message.contains(it))
    {
        return String::new();
    }
    let found =
        CODE.captures_iter(message).filter_map(|captures| Some(captures.iter().skip(1).flatten().next()?.as_str()));
    let mut codes: Vec<&str> = found.take(MAX_CODES).collect();
    codes.dedup();
    // React's error 31 has no frame of the application's; the keys of the object that it names are the only clue.
    if message.starts_with("Minified React error #31;") {
        codes.extend(message.split_once("keys").and_then(|(_, keys)| keys.split([' ', '&']).next()));
    }
    codes.join(" ")
}
