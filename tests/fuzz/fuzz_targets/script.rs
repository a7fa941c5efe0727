#![no_main]

use std::sync::Arc;

use vitalfew_grouping::{Artifact, Script};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let script = Script::parse(text.into());
    assert!(!script.source_map_url().is_some_and(|url| url.starts_with("data:")));
    let map = script.inline_map().map(|map| map.map(Arc::new));
    vitalfew_fuzz::look_up(Artifact { script: Some(Arc::new(script)), map });
});
