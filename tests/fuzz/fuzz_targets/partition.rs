#![no_main]

use vitalfew_grouping::{Artifacts, Identity, identify, partition};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let identities: Vec<Identity> =
        text.split('\0').map(|text| identify(&vitalfew_fuzz::fault(text), &Artifacts::new())).collect();
    let sizes = |identities: Vec<&Identity>| {
        let mut sizes: Vec<usize> = partition(&identities).iter().map(|cluster| cluster.members.len()).collect();
        sizes.sort_unstable();
        sizes
    };
    assert_eq!(sizes(identities.iter().collect()), sizes(identities.iter().rev().collect()));
});
