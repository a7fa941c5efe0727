//! jQuery dispatches its own events and rethrows from `ready` in a timer, both unseen by the listeners' wrappers.

use js_sys::WeakMap;
use wasm_bindgen::prelude::*;

use crate::js::{Loose, global, literal, spy};
use crate::{Sdk, callback};

#[derive(Default)]
pub struct Hooks {
    hooked: WeakMap,
    ready_errors: WeakMap,
}

impl Hooks {
    pub fn threw_when_ready(&self, error: &JsValue) -> bool {
        self.ready_errors.has(error.unchecked_ref())
    }
}

pub fn start(sdk: &Sdk) {
    if !sdk.host.refuses(c"wrap") {
        hook(sdk, &JsValue::UNDEFINED, &JsValue::UNDEFINED);
        // Any later script may be jQuery.
        sdk.listen(&global(c"document"), c"load", hook);
    }
}

fn hook(sdk: &Sdk, _: &JsValue, _: &JsValue) {
    let jquery = global(c"jQuery");
    let events = jquery.field(c"event");
    let dispatch = events.field(c"dispatch");
    if dispatch.is_function() && !sdk.jquery.hooked.has(events.unchecked_ref()) {
        sdk.jquery.hooked.set(events.unchecked_ref(), &JsValue::TRUE);
        events.put(c"dispatch", &sdk.host.invoke(c"guard", [&dispatch]));
        spy(&jquery, &literal(c"readyException"), &callback(failed_when_ready));
    }
}

fn failed_when_ready(sdk: &Sdk, _: &JsValue, call: &JsValue) {
    let error = call.item(1);
    if error.is_object() {
        sdk.jquery.ready_errors.set(error.unchecked_ref(), &JsValue::TRUE);
    }
}
