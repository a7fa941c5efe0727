//! Identities are stored for ever. If this fails, raise `ALGORITHM_VERSION` and freeze the new version too.

use serde_json::{Value, json};
use vitalfew_grouping::{ALGORITHM_VERSION, Evidence, Identity, variant_key};

use crate::artifacts::FIRST;
use crate::support::{gecko, identity, stackless, v8};

#[test]
fn version_1_is_frozen() {
    let faults = [
        stackless("Script error."),
        v8("HttpError: status 503 for trip 81", &["request 2:9", "Trips.book 40:3"]),
        gecko("TypeError: can't access property \"id\", e.seat is null", &["a https://a.example/m.11aa22bb.js:1:900"]),
    ];
    let with_code = [Evidence::Script, Evidence::Map].map(|evidence| FIRST.identity("aisle", evidence));
    let row = |identity: Identity| json!({"links": identity.links(), "identity": identity});
    let mut rows: Vec<Value> = faults.iter().map(identity).chain(with_code).map(row).collect();
    rows.extend(faults.iter().map(|fault| json!(hex::encode(variant_key(fault)))));
    let frozen = include_str!("../fixtures/version-1.jsonl").lines().map(|line| serde_json::from_str(line).unwrap());
    assert_eq!(ALGORITHM_VERSION, 1);
    assert_eq!(rows, frozen.collect::<Vec<Value>>());
}
