//! Turns a sighting into a report, which the page may then change or drop.

use js_sys::{Array, Object};
use wasm_bindgen::prelude::*;

use crate::js::{Loose, construct, first_truthy, format, from_json, global, keys, literal, pattern, to_json};
use crate::queue::Likeness;
use crate::scrub::{LONG, MEDIUM, SHORT, clean};
use crate::{Sdk, delivery, element, new_id, thrown, workers};

const FIELDS: u32 = 50;

pub fn make(sdk: &Sdk, _: &JsValue, sighting: &JsValue) {
    sdk.host.put(c"busy", &JsValue::TRUE);
    enqueue(sdk, sighting);
    sdk.host.put(c"busy", &JsValue::FALSE);
}

fn enqueue(sdk: &Sdk, sighting: &JsValue) {
    let report = thrown::describe(sdk, &sighting.field(c"value"), LONG);
    if is_ignored(sdk, &report) || sdk.workers.is_echo(sighting) {
        return;
    }
    for name in [c"mechanism", c"timestamp"] {
        report.put(name, &sighting.field(name));
    }
    add_position(sdk, &report, &sighting.field(c"event"));
    let likeness = Likeness::of(&report, &sighting.field(c"details"));
    let count = sighting.field(c"count");
    if sdk.queue.count_on_twin(&likeness, &count) {
        return;
    }
    add_context(sdk, &report, sighting);
    // A copy, since the page's hook may keep the report and change it later.
    let report = from_json(&to_json(&after_hook(sdk, report.into())));
    if report.is_object() {
        report.put(c"id", &new_id());
        report.put(c"count", &count);
        if let Some(entry) = sdk.queue.add(&report, &likeness) {
            workers::mark(&entry, sighting);
            delivery::schedule(sdk);
        }
    }
}

fn is_ignored(sdk: &Sdk, thrown: &JsValue) -> bool {
    let text = format(c"%: %\n%", [&thrown.field(c"type"), &thrown.field(c"message"), &thrown.field(c"stack")]);
    let matches = |pattern: JsValue| {
        let rest = text.invoke(c"replace", [&pattern, &literal(c"")]);
        pattern.is_truthy() && rest.is_string() && rest != **text
    };
    sdk.host.field(c"ignored").items(u32::MAX).any(matches)
}

/// From an `ErrorEvent` or a CSP violation. The place of a wrapper's rethrow is left out.
fn add_position(sdk: &Sdk, report: &JsValue, event: &JsValue) {
    let either = |name, other| first_truthy(event.field(name), event.field(other));
    let file = either(c"filename", c"sourceFile");
    if file.is_truthy() && !thrown::names_sdk(sdk, &file) {
        report.put(c"filename", &clean(&file, MEDIUM));
        report.put(c"line", &either(c"lineno", c"lineNumber"));
        report.put(c"column", &either(c"colno", c"columnNumber"));
    }
}

fn add_context(sdk: &Sdk, report: &JsValue, sighting: &JsValue) {
    let (host, details, value) = (&sdk.host, sighting.field(c"details"), sighting.field(c"value"));
    report.put(c"url", &clean(&sighting.field(c"url"), MEDIUM));
    host.put_release(report);
    report.put(c"visit", &host.field(c"visit"));
    report.put(c"fingerprint", &details.field(c"fingerprint"));
    report.put(c"user", &merged(&[&host.field(c"user")]));
    report.put(c"tags", &merged(&[&host.field(c"tags"), &details.field(c"tags")]));
    report.put(c"causes", &thrown::causes(sdk, &value));
    report.put(c"debug_ids", &debug_ids(&to_json(report)));
    report.put(c"breadcrumbs", &sdk.breadcrumbs.until(sighting.amount(c"timestamp")));

    let during = sighting.field(c"during");
    let handling = if sdk.jquery.threw_when_ready(&value) {
        literal(c"jQuery ready").into()
    } else if during.is_object() {
        element::describe_event(&during).into()
    } else {
        during
    };
    report.put(c"handling", &handling);
}

fn merged(sources: &[&JsValue]) -> Object {
    let fields = Object::new();
    for source in sources {
        for key in keys(source).items(FIELDS) {
            let value = source.keyed(&key);
            if !value.is_null_or_undefined() {
                fields.put_keyed(&key, &clean(&value, SHORT));
            }
        }
    }
    fields
}

/// The ids of the scripts that the report names. Bundlers key each by a stack taken inside its script.
fn debug_ids(report_json: &JsValue) -> Object {
    let ids = Object::new();
    for name in [c"_sentryDebugIds", c"_debugIds"] {
        let by_stack = global(name);
        for stack in keys(&by_stack).items(u32::MAX) {
            let urls = stack.invoke(c"match", [&pattern(cr"[\w-]+://\S+?(?=:\d+:\d+|$)")]);
            let url = clean(&urls.item(0), MEDIUM);
            if url.is_truthy() && report_json.invoke(c"includes", [&format(c"%:", [&url])]).is_truthy() {
                ids.put_keyed(&url, &by_stack.keyed(&stack));
            }
        }
    }
    ids
}

fn after_hook(sdk: &Sdk, report: JsValue) -> JsValue {
    let verdict = sdk.host.option(c"beforeSend").invoke(c"call", [&JsValue::UNDEFINED, &report]);
    if verdict.is_null() || verdict.field(c"message").is_string() { verdict } else { report }
}

/// Drops the least useful parts of a report until it has at most `limit` bytes. Returns its size.
pub fn shrink(report: &JsValue, limit: f64) -> Option<f64> {
    let mut spare = [c"breadcrumbs", c"causes", c"tags", c"user"].into_iter();
    loop {
        let bytes = construct(c"Blob", &Array::of1(&to_json(report))).amount(c"size");
        if bytes <= limit {
            return Some(bytes);
        }
        report.put(spare.next()?, &JsValue::UNDEFINED);
    }
}
