//! A worker's uncaught error is raised again in its page, without the stack. The worker names each one that it has
//! delivered, and the page drops these echoes.

use js_sys::{Array, Object};
use wasm_bindgen::prelude::*;

use crate::js::{Loose, construct, format, literal};
use crate::queue::CAPACITY;
use crate::{Sdk, callback, is_page};

#[derive(Default)]
pub struct Echoes {
    /// The places of the errors that workers report themselves.
    places: Array,
    /// Its `channel` is open while the page is shown.
    listener: Object,
}

impl Echoes {
    pub fn is_echo(&self, sighting: &JsValue) -> bool {
        lacks_error(sighting) && self.places.includes(&place(sighting), 0)
    }
}

fn lacks_error(sighting: &JsValue) -> bool {
    sighting.field(c"event").field(c"error").is_null()
}

fn place(sighting: &JsValue) -> JsValue {
    let event = sighting.field(c"event");
    format(c"%:%:%", [&event.field(c"filename"), &event.field(c"lineno"), &event.field(c"colno")]).into()
}

pub fn mark(entry: &JsValue, sighting: &JsValue) {
    if sighting.field(c"event").field(c"filename").is_truthy() {
        entry.put(c"place", &place(sighting));
        entry.put(c"mayBeEcho", &JsValue::from_bool(lacks_error(sighting)));
    }
}

fn open_channel() -> JsValue {
    construct(c"BroadcastChannel", &literal(c"vitalfew"))
}

pub fn start(sdk: &Sdk) {
    listen(sdk, &JsValue::UNDEFINED, &JsValue::UNDEFINED);
    sdk.listen(&sdk.global, c"pageshow", listen);
    // A message would evict the page from the back/forward cache.
    sdk.listen(&sdk.global, c"pagehide", |sdk, _, _| stop_listening(sdk));
}

fn stop_listening(sdk: &Sdk) {
    sdk.workers.listener.field(c"channel").invoke(c"close", []);
}

fn listen(sdk: &Sdk, _: &JsValue, _: &JsValue) {
    stop_listening(sdk);
    let channel = open_channel();
    channel.put(c"onmessage", &callback(drop_echoes));
    sdk.workers.listener.put(c"channel", &channel);
}

fn drop_echoes(sdk: &Sdk, _: &JsValue, message: &JsValue) {
    let (place, places) = (message.field(c"data"), &sdk.workers.places);
    if !places.includes(&place, 0) && places.push(&place) > CAPACITY {
        places.invoke(c"shift", []);
    }
    let is_echo = |entry: &JsValue| entry.field(c"place") == place && entry.field(c"mayBeEcho").is_truthy();
    while let Some(echo) = sdk.queue.iter().find(|entry| is_echo(entry)) {
        sdk.queue.remove(&echo);
    }
    crate::delivery::schedule(sdk);
}

pub fn announce(delivered: &JsValue) {
    if !is_page() {
        let channel = open_channel();
        for place in delivered.items(CAPACITY).map(|entry| entry.field(c"place")).filter(JsValue::is_truthy) {
            channel.invoke(c"postMessage", [&place]);
        }
        channel.invoke(c"close", []);
    }
}
