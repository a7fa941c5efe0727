//! Sends the queue: one batch at a time while the page lives, and by beacon when it may be closing.

use core::cell::Cell;

use js_sys::{Array, Date, Math, Object};
use wasm_bindgen::prelude::*;
use web_sys::Response;

use crate::js::{Loose, global, literal, number, to_json};
use crate::queue::{BATCH_BYTES, CAPACITY, Entry};
use crate::{Sdk, bind, callback, storage, workers};

const REQUEST_MS: f64 = 30_000.0;
const FIRST_BACKOFF_MS: f64 = 2_000.0;
const LONGEST_BACKOFF_MS: f64 = 300_000.0;
pub const LONGEST_RETRY_AFTER_MS: f64 = 86_400_000.0;
const SMALLEST_BEACON_BYTES: f64 = 1_000.0;

#[derive(Default)]
pub struct Delivery {
    /// Until when the collector asked to be left alone.
    pub quiet_until: Cell<f64>,
    retry_at: Cell<f64>,
    /// Zero unless the last attempt failed.
    backoff: Cell<f64>,
    timer: Cell<f64>,
    is_sending: Cell<bool>,
    is_closed: Cell<bool>,
    /// The `resolve` of each flush that waits.
    flushes: Array,
}

pub fn start(sdk: &Sdk) {
    storage::adopt(sdk);
    sdk.listen(&sdk.global, c"online", |sdk, _, _| {
        sdk.delivery.retry_at.set(0.0);
        schedule(sdk);
    });
    sdk.listen(&sdk.global, c"visibilitychange", |sdk, _, event| {
        if event.field(c"target").field(c"hidden").is_truthy() {
            send_by_beacon(sdk);
        }
    });
    sdk.listen(&sdk.global, c"pagehide", |sdk, _, _| {
        sdk.delivery.is_closed.set(true);
        send_by_beacon(sdk);
    });
    sdk.listen(&sdk.global, c"pageshow", |sdk, _, _| sdk.delivery.is_closed.set(false));
    schedule(sdk);
}

pub fn flush(sdk: &Sdk, _: &JsValue, resolve: &JsValue) {
    sdk.delivery.flushes.push(resolve);
    sdk.delivery.retry_at.set(0.0);
    sdk.queue.iter().for_each(|entry| entry.set_due(0.0));
    schedule(sdk);
}

fn settle_flushes(sdk: &Sdk, delivered: bool) {
    while sdk.delivery.flushes.length() > 0 {
        sdk.delivery
            .flushes
            .invoke(c"shift", [])
            .invoke(c"call", [&JsValue::UNDEFINED, &JsValue::from_bool(delivered)]);
    }
}

/// Sets the timer for the report that is due first.
pub fn schedule(sdk: &Sdk) {
    let state = &sdk.delivery;
    let due = sdk.queue.iter().map(|entry| entry.due()).fold(f64::INFINITY, f64::min);
    let now = Date::now();
    if due > 0.0 || now < state.quiet_until.get() {
        settle_flushes(sdk, due > 0.0);
    }
    if state.is_closed.get() {
        // No timer runs after `pagehide`, where the page's own listeners can still throw.
        sdk.global.invoke(c"queueMicrotask", [&callback(|sdk, _, _| send_by_beacon(sdk))]);
    }
    sdk.global.invoke(c"clearTimeout", [&number(state.timer.get())]);
    if due.is_finite() && !state.is_sending.get() {
        let wait = due.max(state.retry_at.get()).max(state.quiet_until.get()) - now;
        state.timer.set(sdk.host.later(&callback(send), wait.max(0.0)));
    }
}

/// Seals the first wanted entries that fit in `room` bytes. Returns them and their JSON.
fn seal_batch(sdk: &Sdk, mut room: f64, is_wanted: &dyn Fn(&Entry) -> bool) -> (Array, JsValue) {
    let (batch, reports) = (Array::new(), Array::new());
    for entry in sdk.queue.iter() {
        if entry.bytes() <= room && is_wanted(&entry) {
            room -= entry.bytes();
            entry.set_sealed(true);
            entry.report().put(c"sent_at", &number(Date::now()));
            reports.push(&entry.report());
            batch.push(&entry);
        }
    }
    (batch, to_json(&reports))
}

fn send(sdk: &Sdk, _: &JsValue, _: &JsValue) {
    // While the collector is down, open reports go on counting, and take no more room.
    let is_retry = sdk.delivery.backoff.get() > 0.0 && sdk.queue.iter().any(|entry| entry.sealed());
    let (batch, body) = seal_batch(sdk, BATCH_BYTES, &|entry| entry.sealed() || !is_retry);
    if batch.length() > 0 {
        sdk.delivery.is_sending.set(true);
        sdk.queue.slow_down(&batch);
        let on_reply = bind(take_reply, &batch);
        let reply = post(sdk, &body);
        global(c"Promise").invoke(c"resolve", [&reply]).invoke(c"then", [&on_reply, &on_reply]);
    }
}

/// A text body needs no preflight. No `keepalive`: its allowance is left to the page, and to closing.
fn post(sdk: &Sdk, body: &JsValue) -> JsValue {
    let options = Object::new();
    options.put(c"method", &literal(c"POST"));
    options.put(c"body", body);
    options.put(c"credentials", &literal(c"omit"));
    options.put(c"signal", &global(c"AbortSignal").invoke(c"timeout", [&number(REQUEST_MS)]));
    sdk.host.invoke(c"fetch", [&sdk.host.endpoint(), &options])
}

pub fn beacon(address: &JsValue, body: &JsValue) -> bool {
    global(c"navigator").invoke(c"sendBeacon", [address, body]).is_truthy()
}

fn take_reply(sdk: &Sdk, batch: &JsValue, reply: &JsValue) {
    let state = &sdk.delivery;
    state.is_sending.set(false);
    let status = reply.dyn_ref::<Response>().map_or(0, Response::status);
    if matches!(status, 0 | 429 | 500..) {
        let now = Date::now();
        let backoff = (state.backoff.get() * 2.0).clamp(FIRST_BACKOFF_MS, LONGEST_BACKOFF_MS);
        state.backoff.set(backoff);
        state.retry_at.set(now + backoff * (1.0 + Math::random()) / 2.0);
        state.quiet_until.set(now + retry_after(sdk, reply, now));
        storage::save(sdk, &JsValue::UNDEFINED);
        settle_flushes(sdk, false);
    } else {
        state.backoff.set(0.0);
        batch.items(CAPACITY).for_each(|entry| sdk.queue.remove(&entry));
        storage::save(sdk, batch);
        workers::announce(batch);
        if status >= 300 {
            settle_flushes(sdk, false);
        }
    }
    schedule(sdk);
}

/// In milliseconds. The header holds seconds or a date.
fn retry_after(sdk: &Sdk, reply: &JsValue, now: f64) -> f64 {
    let header = reply.field(c"headers").invoke(c"get", [&literal(c"retry-after")]);
    let seconds = sdk.global.invoke(c"Number", [&header]).as_f64().filter(|seconds| seconds.is_finite());
    let date = || global(c"Date").invoke(c"parse", [&header]).as_f64().map_or(0.0, |date| date - now);
    let wait = seconds.map_or_else(date, |seconds| seconds * 1_000.0);
    if wait > 0.0 { wait.min(LONGEST_RETRY_AFTER_MS) } else { 0.0 }
}

/// A beacon gets no answer, so its reports stay queued and stored, and are sent again with the same ids.
fn send_by_beacon(sdk: &Sdk) {
    sdk.queue.iter().for_each(|entry| entry.set_sealed(true));
    storage::save(sdk, &JsValue::UNDEFINED);
    let mut room = BATCH_BYTES;
    // The page's own beacons draw on the same allowance.
    while room >= SMALLEST_BEACON_BYTES && Date::now() >= sdk.delivery.quiet_until.get() {
        let (batch, body) = seal_batch(sdk, room, &|entry| entry.field(c"beaconed").is_falsy());
        if batch.length() == 0 || beacon(&sdk.host.endpoint(), &body) {
            return batch.items(CAPACITY).for_each(|entry| entry.put(c"beaconed", &JsValue::TRUE));
        }
        room /= 2.0;
    }
}
