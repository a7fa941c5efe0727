//! Keeps sealed reports in `localStorage` for a later page. Tabs share it, and may send each other's reports.
//!
//! Each report has an item of its own. A tab learns late of what another has written, so tabs that close together would
//! overwrite each other in a shared item.

use alloc::string::String;

use js_sys::{Array, Date};
use wasm_bindgen::JsValue;
use web_sys::Storage;

use super::bridge::text;
use super::host::Page;
use super::record::{Record, from_json, json_text};
use super::values::{Items, Untrusted};
use crate::logic::queue::CAPACITY;
use crate::logic::text::join;

const BYTES: usize = 200_000;
/// The collector remembers ids for longer.
const LIFETIME_MS: f64 = 7.0 * 86_400_000.0;

/// Nothing in a worker, or where storage is blocked. It may be the page's own stand-in.
fn open(page: &Page) -> Option<Storage> {
    page.window()?.local_storage().ok()?
}

/// What the names of the project's items begin with.
fn prefix(page: &Page) -> String {
    join(&["vitalfew:", &page.option("key").text(), " "])
}

fn item_name(page: &Page, report: &JsValue) -> String {
    join(&[&prefix(page), &report.text_field("timestamp"), " ", &report.text_field("id")])
}

/// The names of the project's items, oldest first.
fn item_names(page: &Page, storage: &Storage) -> Items {
    let (names, prefix) = (Array::new(), prefix(page));
    for index in 0..storage.number_field("length") as u32 {
        let name = storage.call("key", &index.into());
        // The first release kept all reports in one item, whose name ends before the space.
        if join(&[&name.text(), " "]).starts_with(&prefix) {
            names.push(&name);
        }
    }
    names.sort().items(u32::MAX)
}

/// Deletes the project's items. Returns the fresh reports, and until when the collector asked to be left alone.
pub fn take(page: &Page) -> (Array, f64) {
    let (fresh, mut quiet_until) = (Array::new(), 0.0);
    let Some(storage) = open(page) else { return (fresh, quiet_until) };
    for name in item_names(page, &storage) {
        let item = from_json(&text(&storage.call("getItem", &name), u32::MAX));
        quiet_until = item.number_field("quietUntil");
        for report in item.field("reports").items(CAPACITY as u32) {
            if Date::now() - report.number_field("timestamp") < LIFETIME_MS {
                fresh.push(&report);
            }
        }
        storage.call("removeItem", &name);
    }
    (fresh, quiet_until)
}

/// Stores this page's `reports` and, as far as there is room, the fresh ones of other tabs.
pub fn save(page: &Page, reports: &Array, quiet_until: f64) {
    let Some(storage) = open(page) else { return };
    // Taken out first, so that a full storage has their room for this page's.
    let (others, ids, mut bytes) = (take(page).0, Array::new(), 0);
    for report in reports.concat(&others).items(u32::MAX) {
        let (id, json) = (report.field("id"), item_text(&report, quiet_until));
        if !ids.includes(&id, 0) && ids.length() < CAPACITY as u32 && bytes + json.len() <= BYTES {
            // Where storage is full, the reports are still in memory.
            let _ = storage.set_item(&item_name(page, &report), &json);
            ids.push(&id);
            bytes += json.len();
        }
    }
}

pub fn forget(page: &Page, report: &JsValue) {
    if let Some(storage) = open(page) {
        storage.call("removeItem", &item_name(page, report).into());
    }
}

fn item_text(report: &JsValue, quiet_until: f64) -> String {
    let (item, reports) = (Record::new(), Array::new());
    reports.push(report);
    item.set_number("quietUntil", quiet_until);
    item.set("reports", &reports);
    json_text(&item)
}
