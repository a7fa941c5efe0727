//! Watches `fetch` and `XMLHttpRequest`, without touching their bodies or headers.

use core::ffi::CStr;

use js_sys::{Date, Object, WeakMap};
use wasm_bindgen::prelude::*;
use web_sys::XmlHttpRequest;

use crate::js::{Loose, construct, first_truthy, format, global, literal, number, spy, spy_on_fetch};
use crate::scrub::{SHORT, clean};
use crate::{Sdk, bind, callback, thrown};

#[derive(Default)]
pub struct Requests {
    /// The `open` call of each XHR that has no outcome yet.
    opened: WeakMap,
    /// The XHRs that have listeners.
    watched: WeakMap,
}

pub fn start() {
    spy_on_fetch(&callback(fetched));
    spy(&global(c"XMLHttpRequest").field(c"prototype"), &literal(c"open"), &callback(opened));

    // Requests that began before now are known only by their timing entries.
    let now = global(c"performance").invoke(c"now", []);
    let wanted = Object::new();
    wanted.put(c"type", &literal(c"resource"));
    wanted.put(c"buffered", &JsValue::TRUE);
    construct(c"PerformanceObserver", &bind(timed, &now)).invoke(c"observe", [&wanted]);
}

fn timed(sdk: &Sdk, watched_since: &JsValue, list: &JsValue) {
    let origin = global(c"performance").amount(c"timeOrigin");
    for entry in list.invoke(c"getEntries", []).items(u32::MAX) {
        let (initiator, url) = (entry.field(c"initiatorType"), entry.field(c"name"));
        let is_fetch = initiator.is_text(c"fetch");
        let is_early = Some(entry.amount(c"startTime")) < watched_since.as_f64();
        if is_early && (is_fetch || initiator.is_text(c"xmlhttprequest")) && !is_own(sdk, &url) {
            let time = origin + entry.amount(c"responseStart").max(entry.amount(c"startTime"));
            record(sdk, if is_fetch { c"fetch" } else { c"xhr" }, &url, Some(entry.amount(c"responseStatus")), time);
        }
    }
}

fn is_own(sdk: &Sdk, url: &JsValue) -> bool {
    thrown::names_sdk(sdk, url) || *url == sdk.host.endpoint()
}

/// Takes the response or error, then the arguments.
fn fetched(sdk: &Sdk, _: &JsValue, call: &JsValue) {
    let (outcome, input, options) = (call.item(0), call.item(1), call.item(2));
    let method = first_truthy(options.field(c"method"), input.field(c"method"));
    let was_aborted = first_truthy(options.field(c"signal"), input.field(c"signal")).field(c"aborted").is_truthy();
    let url = first_truthy(input.field(c"url"), input);
    let status = outcome.field(c"status").as_f64().or(was_aborted.then_some(0.0));
    if status.is_none() && sdk.host.wants(c"failedRequests") {
        // The same error may go on to be an unhandled rejection.
        sdk.host.field(c"seen").invoke(c"set", [&outcome, &literal(c"request")]);
    }
    record(sdk, c"fetch", &describe(&method, &url), status, Date::now());
}

/// Takes the XHR, then the arguments.
fn opened(sdk: &Sdk, _: &JsValue, call: &JsValue) {
    let request: Object = call.item(0).unchecked_into();
    sdk.requests.opened.set(&request, call);
    if !sdk.requests.watched.has(&request) {
        sdk.requests.watched.set(&request, &JsValue::TRUE);
        for kind in [c"readystatechange", c"error", c"timeout"] {
            sdk.listen(&request, kind, progressed);
        }
    }
}

/// Records a reply at its headers, which is before the page's code can fail on its body.
fn progressed(sdk: &Sdk, _: &JsValue, event: &JsValue) {
    let request: XmlHttpRequest = event.field(c"target").unchecked_into();
    let status = request.status().ok().filter(|status| *status > 0).map(f64::from);
    let call = sdk.requests.opened.get(&request);
    if call.is_truthy() && (status.is_some() || !event.field(c"type").is_text(c"readystatechange")) {
        sdk.requests.opened.set(&request, &JsValue::UNDEFINED);
        record(sdk, c"xhr", &describe(&call.item(1), &call.item(2)), status, Date::now());
    }
}

fn describe(method: &JsValue, url: &JsValue) -> JsValue {
    let method = if method.is_truthy() { method.invoke(c"toUpperCase", []) } else { literal(c"GET").into() };
    format(c"% %", [&method, url]).into()
}

/// No status means no reply. Zero means that it is not known: the reply is opaque, or the page gave up on it.
fn record(sdk: &Sdk, category: &'static CStr, request: &JsValue, status: Option<f64>, time: f64) {
    let request = clean(request, SHORT);
    let message = match status {
        None => format(c"% failed", [&request]),
        Some(0.0) => request,
        Some(status) => format(c"% returned %", [&request, &number(status)]),
    };
    if status.is_none_or(|status| status >= 400.0) && sdk.host.wants(c"failedRequests") {
        let error = Object::new();
        error.put(c"name", &literal(c"RequestError"));
        error.put(c"message", &message);
        sdk.host.invoke(c"see", [&literal(c"request"), &error]);
    }
    sdk.breadcrumbs.add(&literal(category), &message, time);
}
