//! Keeps sealed reports in `localStorage` for a later page. Tabs share it, and may send each other's reports.
//!
//! Each report has an item of its own. A tab learns late of what another has written, so tabs that close together would
//! overwrite each other in a shared item.

use alloc::string::String;

use js_sys::{Array, Date};
use wasm_bindgen::JsValue;
use web_sys::Storage;

use super::bridge::{keys, text};
use super::host::Page;
use super::record::{Record, from_json, json_text};
use super::values::Untrusted;
use crate::logic::queue::CAPACITY;
use crate::logic::text::{join, until};

const BYTES: usize = 200_000;
/// The collector remembers ids for longer.
const LIFETIME_MS: f64 = 7.0 * 86_400_000.0;

/// Nothing in a worker, or where storage is blocked.
fn open(page: &Page) -> Option<Storage> {
    page.window()?.local_storage().ok()?
}

/// What the names of the project's items begin with. The first release kept all reports under this name alone.
fn prefix(page: &Page) -> String {
    join(&["vitalfew:", &page.option("key").text()])
}

fn item_name(page: &Page, report: &JsValue) -> String {
    join(&[&prefix(page), " ", &report.text_field("timestamp"), " ", &report.text_field("id")])
}

/// The names of the project's items, oldest first.
fn item_names(page: &Page, storage: &Storage) -> Array {
    let names = Array::new();
    for name in keys(storage).items(u32::MAX) {
        if until(&name.text(), " ").0 == prefix(page) {
            names.push(&name);
        }
    }
    names.sort()
}

/// The fresh reports, and until when the collector asked to be left alone.
pub fn read(page: &Page) -> (Array, f64) {
    let (fresh, mut quiet_until) = (Array::new(), 0.0);
    let Some(storage) = open(page) else { return (fresh, quiet_until) };
    for name in item_names(page, &storage).items(u32::MAX) {
        let item = from_json(&text(&storage.field(&name.text()), u32::MAX));
        quiet_until = item.number_field("quietUntil");
        for report in item.field("reports").items(CAPACITY as u32) {
            if Date::now() - report.number_field("timestamp") < LIFETIME_MS {
                fresh.push(&report);
            }
        }
    }
    (fresh, quiet_until)
}

/// Stores this page's `reports` and, as far as there is room, keeps the fresh ones of other tabs.
pub fn save(page: &Page, reports: &Array, quiet_until: f64) {
    let Some(storage) = open(page) else { return };
    let (earlier, kept, mut bytes) = (item_names(page, &storage), Array::new(), 0);
    for report in reports.concat(&read(page).0).items(u32::MAX) {
        let (name, json) = (item_name(page, &report), item_text(&report, quiet_until));
        let key = JsValue::from_str(&name);
        if !kept.includes(&key, 0) && kept.length() < CAPACITY as u32 && bytes + json.len() <= BYTES {
            // Where storage is full, the reports are still in memory.
            let _ = storage.set_item(&name, &json);
            kept.push(&key);
            bytes += json.len();
        }
    }
    for name in earlier.items(u32::MAX) {
        if !kept.includes(&name, 0) {
            let _ = storage.remove_item(&name.text());
        }
    }
}

pub fn forget(page: &Page, report: &JsValue) {
    if let Some(storage) = open(page) {
        let _ = storage.remove_item(&item_name(page, report));
    }
}

fn item_text(report: &JsValue, quiet_until: f64) -> String {
    let (item, reports) = (Record::new(), Array::new());
    reports.push(report);
    item.set_number("quietUntil", quiet_until);
    item.set("reports", &reports);
    json_text(&item)
}
