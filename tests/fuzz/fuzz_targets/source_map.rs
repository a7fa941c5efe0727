#![no_main]

use std::sync::Arc;

use vitalfew_grouping::{Artifact, SourceMap};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    vitalfew_fuzz::look_up(Artifact { script: None, map: Some(SourceMap::parse(bytes).map(Arc::new)) });
});
