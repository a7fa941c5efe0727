//! Keeps sealed reports in `localStorage` for a later page. Tabs share it, and may send each other's reports.

use js_sys::{Array, Date, Object};
use wasm_bindgen::prelude::*;

use crate::Sdk;
use crate::delivery::LONGEST_RETRY_AFTER_MS;
use crate::js::{Loose, format, from_json, global, number, to_json};
use crate::queue::{CAPACITY, Likeness};

const CHARACTERS: f64 = 200_000.0;
/// The collector remembers ids for longer.
const LIFETIME_MS: f64 = 7.0 * 86_400_000.0;

fn access(sdk: &Sdk, method: &'static core::ffi::CStr, text: &JsValue) -> JsValue {
    let name = format(c"vitalfew:%", [&sdk.host.option(c"key")]);
    global(c"localStorage").invoke(method, [&name, text])
}

fn read(sdk: &Sdk) -> JsValue {
    let text = access(sdk, c"getItem", &JsValue::UNDEFINED);
    if text.is_string() { from_json(&text) } else { text }
}

fn is_fresh(report: &JsValue) -> bool {
    Date::now() - report.amount(c"timestamp") < LIFETIME_MS
}

pub fn adopt(sdk: &Sdk) {
    let stored = read(sdk);
    sdk.delivery.quiet_until.set(stored.amount(c"quietUntil").min(Date::now() + LONGEST_RETRY_AFTER_MS));
    for report in stored.field(c"reports").items(CAPACITY).filter(is_fresh) {
        if let Some(entry) = sdk.queue.add(&report, &Likeness::of(&report, &JsValue::UNDEFINED)) {
            entry.set_sealed(true);
        }
    }
}

/// Stores this page's sealed reports beside those of other tabs, and forgets the `answered` entries.
pub fn save(sdk: &Sdk, answered: &JsValue) {
    let (own_ids, reports) = (Array::new(), Array::new());
    for entry in answered.items(CAPACITY) {
        own_ids.push(&entry.field(c"report").field(c"id"));
    }
    for entry in sdk.queue.iter().filter(|entry| entry.sealed()) {
        own_ids.push(&entry.report().field(c"id"));
        reports.push(&entry.report());
    }
    let earlier = read(sdk);
    for report in earlier.field(c"reports").items(CAPACITY) {
        if is_fresh(&report) && !own_ids.includes(&report.field(c"id"), 0) {
            reports.push(&report);
        }
    }
    let stored = Object::new();
    stored.put(c"quietUntil", &number(sdk.delivery.quiet_until.get()));
    stored.put(c"reports", &reports);
    while reports.length() > 0 {
        let text = to_json(&stored);
        if reports.length() <= CAPACITY && text.amount(c"length") <= CHARACTERS {
            access(sdk, c"setItem", &text);
            return;
        }
        reports.invoke(c"pop", []);
    }
    access(sdk, c"removeItem", &JsValue::UNDEFINED);
}
