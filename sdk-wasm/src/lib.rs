//! The core of the browser SDK: it turns what the loader noticed into reports, and delivers them.
//!
//! Texts and reports stay JavaScript values, so the module needs no string codec, JSON writer or real allocator.
#![cfg_attr(target_arch = "wasm32", no_std)]

mod breadcrumbs;
mod delivery;
mod element;
mod host;
mod jquery;
mod js;
mod queue;
mod report;
mod requests;
#[cfg(target_arch = "wasm32")]
mod runtime;
mod scrub;
mod storage;
mod thrown;
mod visit;
mod workers;

use core::cell::OnceCell;

use js_sys::Object;
use wasm_bindgen::prelude::*;

use crate::host::Host;
use crate::js::Loose;

/// Everything is behind `Cell`s or in JavaScript, since the page's getters and hooks may call back in.
struct Sdk {
    host: Host,
    global: JsValue,
    breadcrumbs: breadcrumbs::Trail,
    delivery: delivery::Delivery,
    queue: queue::Queue,
    requests: requests::Requests,
    jquery: jquery::Hooks,
    workers: workers::Echoes,
}

/// Takes the context that it was bound to, and the value that it was called with.
type Handler = fn(&Sdk, &JsValue, &JsValue);

impl Sdk {
    fn listen(&self, target: &JsValue, kind: &'static core::ffi::CStr, handler: Handler) {
        self.host.listen(target, &js::literal(kind), &callback(handler));
    }
}

/// 96 random bits. `randomUUID` is missing on pages without HTTPS.
fn new_id() -> JsValue {
    let words = js::construct(c"Uint32Array", &js::number(3.0));
    js::global(c"crypto").invoke(c"getRandomValues", [&words]).invoke(c"join", [&js::literal(c"-")])
}

fn is_page() -> bool {
    js::global(c"document").is_truthy()
}

struct OneThread(OnceCell<Sdk>);

// SAFETY: the module's memory is not shared, so only one thread can reach it.
unsafe impl Sync for OneThread {}

static SDK: OneThread = OneThread(OnceCell::new());

fn callback(handler: Handler) -> JsValue {
    bind(handler, &JsValue::UNDEFINED)
}

/// A JavaScript function that runs `handler`. Unlike a `Closure`, it allocates nothing and survives a trap.
fn bind(handler: Handler, context: &JsValue) -> JsValue {
    js::callback(handler as *const (), context)
}

/// # Safety
/// `handler` must be one that `bind` gave out.
#[wasm_bindgen]
pub unsafe fn run(handler: *const (), context: &JsValue, value: &JsValue) {
    // SAFETY: the caller returns the pointer that `bind` made from a `Handler`.
    let handler = unsafe { core::mem::transmute::<*const (), Handler>(handler) };
    if let Some(sdk) = SDK.0.get() {
        handler(sdk, context, value);
    }
}

#[wasm_bindgen]
pub fn start(host: Host, global: JsValue) {
    let sdk = SDK.0.get_or_init(|| Sdk {
        queue: queue::Queue::new(host.queue()),
        host,
        global,
        breadcrumbs: Default::default(),
        delivery: Default::default(),
        requests: Default::default(),
        jquery: Default::default(),
        workers: Default::default(),
    });
    let core = Object::new();
    core.put(c"report", &callback(report::make));
    core.put(c"breadcrumb", &callback(breadcrumbs::from_loader));
    core.put(c"flush", &callback(delivery::flush));
    sdk.host.put(c"core", &core);

    breadcrumbs::start(sdk);
    requests::start();
    delivery::start(sdk);
    if is_page() {
        visit::start(sdk);
        jquery::start(sdk);
        workers::start(sdk);
    }
}
