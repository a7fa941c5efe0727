//! When places in different files or releases are one, from the stack's text alone.

use vitalfew_grouping::Fault;

use crate::support::{groups, in_release, v8};

const NO_ID: &str = "TypeError: Cannot read properties of undefined (reading 'id')";

fn in_two_releases(headline: &str, first: &[&str], second: &[&str]) -> String {
    groups(&[v8(headline, first), in_release("2", v8(headline, second))])
}

#[test]
fn names_that_tools_make_up_change_nothing() {
    assert_eq!(in_two_releases(NO_ID, &["_callee3$ 10:5"], &["_callee4$ 30:5"]), "aa");
    assert_eq!(in_two_releases(NO_ID, &["bound book 10:5"], &["book 30:5"]), "aa");
}

#[test]
fn a_function_and_its_caller_are_known_under_any_address() {
    let at = |file: &str, line: u32| {
        let frames = ["bookSeat", "openTrip"].map(|name| format!("{name} https://a.example/{file}:{line}:5"));
        Fault { release: None, ..v8(NO_ID, &[&frames[0], &frames[1]]) }
    };
    assert_eq!(groups(&[at("blue/app.js", 10), at("green/app.js", 30)]), "aa");
}

#[test]
fn one_position_is_known_under_another_address() {
    let in_one_release = |a: &str, b: &str| groups(&[v8(NO_ID, &[a]), v8(NO_ID, &[b])]);
    assert_eq!(in_one_release("https://a.example/guides/ana:80:14", "https://a.example/guides/bo:80:14"), "aa");
    assert_eq!(in_one_release("https://a.example/t.js:1:900", "https://cdn.example/trips/t.js:1:900"), "aa");
    assert_eq!(in_one_release("https://a.example/trips/t.js:1:900", "https://a.example/stays/t.js:1:900"), "ab");
    let chunk = |name: &str| format!("https://a.example/{name}-5f0c3a9b.js:1:900");
    assert_eq!(in_two_releases(NO_ID, &[&chunk("88")], &[&chunk("412")]), "aa");
    assert_eq!(in_two_releases(NO_ID, &[&chunk("trips")], &[&chunk("stays")]), "ab");
}

#[test]
fn vague_places_far_apart_are_told_by_their_surroundings() {
    assert_eq!(in_two_releases(NO_ID, &["10:5", "listTrips 9:1"], &["400:5", "listTrips 399:1"]), "aa");
    assert_eq!(in_two_releases(NO_ID, &["10:5", "listTrips 9:1"], &["400:5", "listStays 399:1"]), "ab");
    assert_eq!(in_two_releases(NO_ID, &["Seat.render 10:5"], &["Fare.render 400:5"]), "ab");
    let widget = "init https://maps.example/w.js:1:400";
    assert_eq!(in_two_releases(NO_ID, &[widget], &["init https://eu.maps.example/w.js:1:9000"]), "aa");
    assert_eq!(in_two_releases(NO_ID, &[widget], &["init https://chat.example/w.js:1:9000"]), "ab");
    let workers =
        ["11-aa:8:19", "22-bb:8:19", "33-cc:140:7"].map(|it| format!("onmessage blob:https://a.example/{it}"));
    assert_eq!(groups(&workers.map(|frame| v8(NO_ID, &[&frame]))), "aab");
}

#[test]
fn one_message_in_two_functions_is_one_bug_only_if_it_looks_like_a_rename() {
    let (failed, first) = ("Error: Something went wrong", ["bookSeat 10:5", "openTrip 200:1"]);
    assert_eq!(in_two_releases(failed, &first, &["holdSeat 400:5", "openTrip 600:1"]), "aa");
    assert_eq!(in_two_releases(failed, &first, &["sendReview 400:5", "openStay 600:1"]), "ab");
}
