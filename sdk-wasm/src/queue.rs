//! The undelivered reports. One is open, and counts its repeats, until it is sealed to be sent or stored.

use js_sys::{Array, Date, JsString, Map, Object};
use wasm_bindgen::prelude::*;

use crate::js::{Loose, format, literal, number, to_json};
use crate::{is_page, report};

pub const CAPACITY: u32 = 100;
/// A beacon holds 64 KiB.
pub const BATCH_BYTES: f64 = 60_000.0;
/// Room for `sent_at`, a comma and a count that grows.
const GROWTH_BYTES: f64 = 50.0;

/// Beyond this many open reports of one site whose messages differ only in numbers, more are only counted.
const ALIKE: u32 = 10;
/// The same for all of a site's messages, once the queue is half full.
const AT_SITE_WHEN_CROWDED: u32 = 5;

const FIRST_WAIT_MS: f64 = 1_000.0;
const LONGEST_WAIT_MS: f64 = 30_000.0;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Entry;

    #[wasm_bindgen(method, getter)]
    pub fn report(this: &Entry) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &Entry) -> f64;
    /// When it should be sent. Zero if a flush waits for it.
    #[wasm_bindgen(method, getter)]
    pub fn due(this: &Entry) -> f64;
    #[wasm_bindgen(method, setter)]
    pub fn set_due(this: &Entry, time: f64);
    /// The collector counts an id once, so a sealed report's count must stay as it is.
    #[wasm_bindgen(method, getter)]
    pub fn sealed(this: &Entry) -> bool;
    #[wasm_bindgen(method, setter)]
    pub fn set_sealed(this: &Entry, sealed: bool);
}

/// Three ever closer ways in which two errors can be the same.
pub struct Likeness {
    site: JsString,
    shape: JsString,
    exact: JsString,
}

impl Likeness {
    pub fn of(report: &JsValue, details: &JsValue) -> Self {
        let message = report.field(c"message").text();
        let frames = report.field(c"stack").invoke(c"replace", [&message, &literal(c"")]);
        let kind = format(c"%%%", [&report.field(c"mechanism"), &report.field(c"type"), &report.field(c"line")]);
        Self {
            site: kind.concat(&frames),
            shape: message.replaced(cr"\S*\d\S*", c""),
            exact: message.concat(&to_json(details)),
        }
    }
}

pub struct Queue {
    entries: Array,
    /// How long each site's next report waits.
    waits: Map,
}

impl Queue {
    pub fn new(entries: Array) -> Self {
        Self { entries, waits: Map::new() }
    }

    pub fn iter(&self) -> impl Iterator<Item = Entry> {
        self.entries.iter().map(JsCast::unchecked_into)
    }

    pub fn remove(&self, entry: &JsValue) {
        let index = self.entries.index_of(entry, 0);
        if index >= 0 {
            self.entries.invoke(c"splice", [&number(index.into()), &number(1.0)]);
        }
    }

    /// Counts an error on an open report that can stand for it, if there is one.
    pub fn count_on_twin(&self, likeness: &Likeness, count: &JsValue) -> bool {
        let is_crowded = self.entries.length() >= CAPACITY / 2;
        let (mut at_site, mut alike, mut twin) = (0, 0, None);
        for entry in self.iter().filter(|entry| !entry.sealed() && entry.field(c"site") == **likeness.site) {
            let is_alike = entry.field(c"shape") == **likeness.shape;
            let is_same = entry.field(c"exact") == **likeness.exact;
            at_site += 1;
            alike += u32::from(is_alike);
            if is_same || (is_alike && alike == ALIKE) || (is_crowded && at_site == AT_SITE_WHEN_CROWDED) {
                twin = Some(entry.report());
            }
            if is_same {
                break;
            }
        }
        let Some(report) = twin else { return false };
        report.put(c"count", &number(report.amount(c"count") + count.as_f64().unwrap_or(1.0)));
        true
    }

    /// Nothing if the report is too large to send.
    pub fn add(&self, report: &JsValue, likeness: &Likeness) -> Option<Entry> {
        let bytes = report::shrink(report, BATCH_BYTES - GROWTH_BYTES)?;
        if self.entries.length() >= CAPACITY {
            self.evict();
        }
        let entry: Entry = Object::new().unchecked_into();
        entry.put(c"report", report);
        entry.put(c"bytes", &number(bytes + GROWTH_BYTES));
        entry.put(c"site", &likeness.site);
        entry.put(c"shape", &likeness.shape);
        entry.put(c"exact", &likeness.exact);
        // A page may end a worker as soon as it hears of the error.
        let first_wait = if is_page() { FIRST_WAIT_MS } else { 0.0 };
        entry.set_due(Date::now() + self.waits.get(&likeness.site).as_f64().unwrap_or(first_wait));
        self.entries.push(&entry);
        Some(entry)
    }

    /// Drops the oldest report whose site has another, or else the oldest.
    fn evict(&self) {
        let is_repeated = |entry: &Entry| {
            let site = entry.field(c"site");
            self.iter().filter(|other| other.field(c"site") == site).count() > 1
        };
        self.remove(&self.iter().find(is_repeated).map_or_else(|| self.entries.item(0), JsValue::from));
    }

    /// Makes the later reports of a batch's sites wait twice as long, so that a loop costs few requests.
    pub fn slow_down(&self, batch: &JsValue) {
        if self.waits.size() > CAPACITY {
            self.waits.clear();
        }
        let done = Array::new();
        for site in batch.items(CAPACITY).map(|entry| entry.field(c"site")) {
            if !done.includes(&site, 0) {
                let wait = self.waits.get(&site).as_f64().unwrap_or(FIRST_WAIT_MS);
                self.waits.set(&site, &number(LONGEST_WAIT_MS.min(wait * 2.0)));
                done.push(&site);
            }
        }
    }
}
