//! Sends the queue: one batch at a time while the page lives, and by beacon when it may be closing.

use alloc::string::String;
use core::cell::{Cell, OnceCell, RefCell};

use js_sys::{Array, Date, Function, Math};
use wasm_bindgen::prelude::*;
use web_sys::{AbortSignal, RequestCredentials, RequestInit, Response};

use crate::browser::bridge::callback;
use crate::browser::host::Page;
use crate::browser::record::{Record, json_text};
use crate::browser::timer::{NEVER, Timer};
use crate::browser::values::Untrusted;
use crate::browser::{storage, workers};
use crate::logic::pacing::{Pacing, is_worth_retrying};
use crate::logic::queue::{Entry, FIRST_WAIT_MS, Likeness, Queue};
use crate::logic::text::list;

/// A beacon holds 64 KiB.
const BATCH_BYTES: usize = 60_000;
const SMALLEST_BEACON_BYTES: usize = 1_000;
/// Room for `sent_at`, a comma and a count that grows.
const GROWTH_BYTES: usize = 50;
/// What a report that is too large gives up, in this order.
const SPARE_PARTS: &str = "breadcrumbs,causes,extra,tags,user,fields";
const REQUEST_MS: u32 = 30_000;

#[wasm_bindgen]
extern "C" {
    /// Safari 15 lacks it.
    #[wasm_bindgen(catch, js_namespace = AbortSignal, js_name = timeout)]
    fn abort_after(milliseconds: u32) -> Result<AbortSignal, JsValue>;
    #[wasm_bindgen(js_name = Number)]
    fn to_number(text: &str) -> f64;

    type Pending;

    /// Unlike `Promise::then`, it takes a `callback`.
    #[wasm_bindgen(method)]
    fn then(this: &Pending, on_value: &Function, on_failure: &Function);
}

struct Queued {
    record: Record,
    /// Where the browser says that it happened.
    place: String,
}

pub struct Delivery {
    page: &'static Page,
    queue: RefCell<Queue<Queued>>,
    pacing: Cell<Pacing>,
    timer: Timer,
    on_reply: OnceCell<Function>,
    on_closed: OnceCell<Function>,
    is_sending: Cell<bool>,
    is_closed: Cell<bool>,
    /// The `resolve` of each flush that waits.
    flushes: Array,
}

impl Delivery {
    pub fn new(page: &'static Page) -> Self {
        Self {
            page,
            queue: RefCell::new(Queue::new()),
            pacing: Cell::default(),
            timer: Timer::default(),
            on_reply: OnceCell::new(),
            on_closed: OnceCell::new(),
            is_sending: Cell::new(false),
            is_closed: Cell::new(false),
            flushes: Array::new(),
        }
    }

    /// Takes over what an earlier page stored, and what the loader has sent without an answer.
    pub fn start(&'static self) {
        self.timer.on_time(callback(|_, _| self.send()));
        let _ = self.on_reply.set(callback(|reply, _| self.take_reply(reply)));
        let _ = self.on_closed.set(callback(|_, _| self.send_by_beacon()));
        let (stored, quiet_until) = storage::take(self.page);
        self.pacing.set(Pacing::default().quiet(quiet_until, Date::now()));
        for report in stored.concat(&Array::from(&self.page.host.unsent())).items(u32::MAX) {
            let likeness = Likeness { site: report.text_field("stack"), ..Likeness::default() };
            self.enqueue(Queued { record: report.unchecked_into(), place: String::new() }, likeness, true);
        }
        if stored.length() > 0 {
            self.store();
        }
        self.schedule();
    }

    /// Counts an error on an open report that can stand for it, if there is one.
    pub fn count_on_twin(&self, likeness: &Likeness, count: f64) -> bool {
        let queue = self.queue.borrow();
        let Some(Queued { record, .. }) = queue.twin(likeness) else { return false };
        record.set_number("count", record.number_field("count") + count);
        true
    }

    pub fn add(&self, record: Record, likeness: Likeness, place: String) {
        self.enqueue(Queued { record, place }, likeness, false);
        self.schedule();
    }

    fn enqueue(&self, report: Queued, likeness: Likeness, is_sealed: bool) {
        let Some(bytes) = shrink(&report.record) else { return };
        // The loader sends these if the core traps.
        let unsent = self.page.host.unsent();
        unsent.add(&report.record);
        let mut queue = self.queue.borrow_mut();
        // A page may end a worker as soon as it hears of the error.
        let first_wait = if self.page.window().is_some() { FIRST_WAIT_MS } else { 0.0 };
        let due = Date::now() + queue.wait(&likeness.site).unwrap_or(first_wait);
        if let Some(dropped) = queue.add(Entry { is_sealed, ..Entry::new(report, likeness, bytes, due) }) {
            unsent.delete(&dropped.record);
        }
    }

    pub fn flush(&self, resolve: &JsValue) {
        self.flushes.push(resolve);
        self.queue.borrow_mut().entries.iter_mut().for_each(|entry| entry.due = 0.0);
        self.hurry();
    }

    pub fn hurry(&self) {
        self.pacing.set(self.pacing.get().hurried());
        self.schedule();
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    pub fn set_closed(&self, is_closed: bool) {
        self.is_closed.set(is_closed);
    }

    fn settle_flushes(&self, is_delivered: bool) {
        for resolve in self.flushes.items(u32::MAX) {
            let _ = resolve.unchecked_ref::<Function>().call1(&JsValue::UNDEFINED, &is_delivered.into());
        }
        self.flushes.set_length(0);
    }

    /// Sets the timer for the report that is due first.
    fn schedule(&self) {
        let (due, pacing) = (self.queue.borrow().first_due(), self.pacing.get());
        let is_flushed = due > 0.0;
        if is_flushed || Date::now() < pacing.quiet_until {
            self.settle_flushes(is_flushed);
        }
        // No timer runs after `pagehide`, where the page's own listeners can still throw.
        if let Some(on_closed) = self.on_closed.get().filter(|_| self.is_closed.get()) {
            self.page.scope.queue_microtask(on_closed);
        }
        self.timer.set(self.page, if self.is_sending.get() { NEVER } else { pacing.next_attempt(due) });
    }

    fn body(&self, batch: &[usize]) -> String {
        let (queue, reports) = (self.queue.borrow(), Array::new());
        for &index in batch {
            let record = &queue.entries[index].report.record;
            record.set_number("sent_at", Date::now());
            reports.push(record);
        }
        json_text(&reports)
    }

    /// A text body needs no preflight. No `keepalive`: its allowance is left to the page, and to closing.
    fn send(&self) {
        self.timer.take_time();
        let batch = self.queue.borrow_mut().take_off(BATCH_BYTES, self.pacing.get().is_failing());
        let Some(on_reply) = self.on_reply.get().filter(|_| !batch.is_empty()) else { return };
        self.is_sending.set(true);
        let request = RequestInit::new();
        request.set_method("POST");
        request.set_body(&self.body(&batch).into());
        request.set_credentials(RequestCredentials::Omit);
        request.set_signal(abort_after(REQUEST_MS).ok().as_ref());
        self.page.host.fetch(&self.page.endpoint(), &request).unchecked_ref::<Pending>().then(on_reply, on_reply);
    }

    /// Takes the response, or the error that came in its place.
    fn take_reply(&self, reply: &JsValue) {
        self.is_sending.set(false);
        let response = reply.dyn_ref::<Response>();
        let (status, now) = (response.map_or(0, Response::status), Date::now());
        let mut queue = self.queue.borrow_mut();
        if is_worth_retrying(status) {
            let wish = response.map_or(0.0, |response| retry_after(response, now));
            self.pacing.set(self.pacing.get().after_failure(now, Math::random()).quiet(wish, now));
            queue.entries.iter_mut().for_each(|entry| entry.is_in_flight = false);
        } else {
            self.pacing.take();
            while let Some(Queued { record, place }) = queue.land() {
                self.page.host.unsent().delete(&record);
                storage::forget(self.page, &record);
                if !place.is_empty() && self.page.window().is_none() {
                    workers::announce(&place);
                }
            }
        }
        drop(queue);
        self.store();
        if !matches!(status, 200..300) {
            self.settle_flushes(false);
        }
        self.schedule();
    }

    fn store(&self) {
        let sealed = Array::new();
        for entry in self.queue.borrow().entries.iter().filter(|entry| entry.is_sealed) {
            sealed.push(&entry.report.record);
        }
        storage::save(self.page, &sealed, self.pacing.get().quiet_until);
    }

    /// A beacon gets no answer, so its reports stay queued and stored, and are sent again with the same ids.
    pub fn send_by_beacon(&self) {
        self.queue.borrow_mut().seal(usize::MAX, &|_| true);
        self.store();
        let mut room = BATCH_BYTES;
        // The page's own beacons draw on the same allowance.
        while room >= SMALLEST_BEACON_BYTES && Date::now() >= self.pacing.get().quiet_until {
            let batch = self.queue.borrow_mut().seal(room, &|entry| !entry.was_beaconed);
            if batch.is_empty() || self.page.beacon(&self.page.endpoint(), &self.body(&batch)) {
                let mut queue = self.queue.borrow_mut();
                return batch.iter().for_each(|&index| queue.entries[index].was_beaconed = true);
            }
            room /= 2;
        }
    }
}

/// Drops the least useful parts of a report until it fits in a batch, and returns the room that it needs.
fn shrink(report: &Record) -> Option<usize> {
    let mut spare = list(SPARE_PARTS);
    loop {
        let bytes = json_text(report).len() + GROWTH_BYTES;
        if bytes <= BATCH_BYTES {
            return Some(bytes);
        }
        report.set(spare.next()?, &JsValue::UNDEFINED);
    }
}

/// The time that `Retry-After` names, in seconds from now or as a date.
fn retry_after(response: &Response, now: f64) -> f64 {
    let header = response.headers().get("retry-after").ok().flatten();
    let header = header.as_deref().unwrap_or_default();
    let seconds = to_number(header);
    if seconds.is_nan() { Date::parse(header) } else { now + seconds * 1_000.0 }
}
