//! Input comes from strangers: nothing may panic or overflow the stack.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use vitalfew_grouping::{
    Artifact, Artifacts, Evidence, Fault, Script, SourceMap, Thrown, identify, noise, show_frames, title, variant_key,
};

use crate::properties::seeded;
use crate::support::{APP, v8};

fn soup(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(select(pieces), 0..30).prop_map(|pieces| pieces.concat())
}

const TEXT: &[&str] = &[
    "\n",
    "\n at ",
    " (",
    ")",
    "(",
    "@",
    ":",
    "1",
    "4294967295",
    "é",
    "😀",
    "https://",
    "a",
    "/",
    ".js",
    "-",
    "'",
    "\"",
    "[",
    "]",
    ".",
    "=",
    " ",
    "eval at ",
    " line ",
    " > ",
    "undefined is not an object (evaluating '",
    "')",
    " is not a function",
    "{\"",
    "}",
    ":wasm-function[",
    "Error: ",
];
const CODE: &[&str] = &[
    "function ",
    "f",
    "(",
    ")",
    "{",
    "}",
    "=>",
    "`",
    "${",
    "/",
    "'",
    "\\",
    "é",
    "😀",
    "\n",
    "\r",
    ",",
    ";",
    "class ",
    "=",
    ".",
    "throw ",
];

fn with_script(code: String) -> Artifacts {
    [(APP.into(), Artifact { script: Some(Arc::new(Script::parse(code))), map: None })].into()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_report_is_read(message in soup(TEXT), stack in soup(TEXT), kind in select(&["", "TypeError"])) {
        let fault = Fault { error: Thrown { kind: kind.into(), message, stack, ..Thrown::default() }, ..Fault::default() };
        let identity = identify(&fault, &Artifacts::new());
        let _ = (variant_key(&fault), noise(&fault));
        prop_assert!(identity.fingerprint.len() == 64 && !identity.links().is_empty());
        prop_assert!(!title(&fault).contains('\n'));
    }

    #[test]
    fn any_script_is_read(code in soup(CODE), line in 0..3, column in 0..12) {
        let fault = v8("Error: x", &[&format!("f {line}:{column}")]);
        prop_assert_eq!(show_frames(&fault.error, &with_script(code)).len(), 1);
    }
}

fn evidence(code: String) -> Evidence {
    identify(&v8("Error: x", &["f 1:2"]), &with_script(code)).evidence
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let openings = [
        "(",
        "[",
        "{",
        "!",
        "a=",
        "a=>",
        "a?b:",
        "`${",
        "({a:",
        "new ",
        "if(a);else ",
        "a:",
        "a+",
        "a.",
        "[\")\",",
        "if(a)b,function(){",
    ];
    for opening in openings {
        // Just within what the stack has room for, and far beyond it.
        for bytes in [29_990, 2_000_000] {
            let code = opening.repeat(bytes / opening.len());
            assert_eq!(evidence(code + "@"), Evidence::Text, "{opening}");
        }
    }
    assert_eq!(evidence("[".repeat(14_000) + &"]".repeat(14_000)), Evidence::Script);
}

#[test]
fn nesting_that_takes_quadratic_time_is_not_parsed() {
    for (opening, closing) in [("(a=", ")"), ("async(a=", ")"), ("([a=", "])"), ("({a=", "}=b)"), ("(a,b=", ")")] {
        let nested = |depth| evidence(format!("{}1{}", opening.repeat(depth), closing.repeat(depth)));
        assert_eq!((nested(20), nested(2000)), (Evidence::Script, Evidence::Text), "{opening}");
    }
}

#[test]
fn nesting_cannot_hide_behind_a_slash() {
    for decoy in ["x=function(){}/1;'/;", "for await(a of b)/'/;", "a\n-->'\n", "//\u{2028}"] {
        assert_eq!(
            evidence(format!("{decoy}{}", "(".repeat(2_000_000))) == Evidence::Script,
            decoy.starts_with("//"),
            "{decoy}"
        );
    }
}

#[test]
fn deep_nesting_in_a_maps_source_does_not_overflow_the_stack() {
    for (name, source) in [
        ("a.ts", format!("let a:{}", "[".repeat(29_900))),
        ("a.ts", format!("let a:{}b{}", "{a:".repeat(7000), "}".repeat(7000))),
        ("a.ts", format!("let {}a{}=b", "[".repeat(14_000), "]".repeat(14_000))),
        ("a.ts", "f<".repeat(100_000)),
        ("a.tsx", "{".repeat(29_900)),
        ("a.tsx", "<a>".repeat(100_000)),
    ] {
        let json = serde_json::json!({"version": 3, "sources": [name], "sourcesContent": [source], "mappings": "AAAA"});
        let map = Some(SourceMap::parse(json.to_string().as_bytes()).map(Arc::new));
        let artifacts = [(APP.into(), Artifact { script: None, map })].into();
        assert_eq!(identify(&v8("Error: x", &["f 1:2"]), &artifacts).evidence, Evidence::Map);
    }
}

#[test]
fn long_flat_code_is_still_parsed() {
    let code = "function f(a){if(a)/[/'(]/g.test(`${a/2}`);return a++/2}var o={a:1,b:'}'};// it's\n".repeat(5000);
    assert_eq!(evidence(code), Evidence::Script);
}
