//! Describes any thrown value as a type, a message and a stack.

use js_sys::{Array, JsString, Object};
use wasm_bindgen::prelude::*;
use web_sys::Event;

use crate::js::{Loose, format, keys, literal, pattern, to_json};
use crate::scrub::{LONG, MEDIUM, SHORT, clean};
use crate::{Sdk, element};

const CAUSES: u32 = 10;
const PREVIEWED_FIELDS: u32 = 10;

pub fn describe(sdk: &Sdk, value: &JsValue, stack_length: u32) -> Object {
    let thrown = Object::new();
    let (message, stack) = (value.field(c"message"), value.field(c"stack"));
    let message = if message.is_string() || stack.is_string() {
        thrown.put(c"type", &clean(&value.field(c"name"), SHORT));
        thrown.put(c"stack", &without_own_frames(sdk, &clean(&stack, stack_length)));
        message.text()
    } else if value.is_instance_of::<Event>() {
        thrown.put(c"type", &value.field(c"constructor").field(c"name").text());
        element::describe_event(value)
    } else if value.is_object() {
        preview(value)
    } else {
        value.text()
    };
    let is_blank = message.invoke(c"trim", []).is_falsy() && thrown.field(c"stack").is_falsy();
    let message = if is_blank { literal(c"No message") } else { clean(&message, MEDIUM) };
    thrown.put(c"message", &message);
    thrown
}

/// One level deep, so cycles do no harm.
fn preview(object: &JsValue) -> JsString {
    let fields = Array::new();
    for key in keys(object).items(PREVIEWED_FIELDS) {
        let value = object.keyed(&key);
        let shown = if value.is_object() { literal(c"{...}").into() } else { to_json(&value) };
        fields.push(&format(c"%: %", [&key, &clean(&shown, SHORT / 3)]));
    }
    if fields.length() == 0 { object.text() } else { format(c"{%}", [&fields.invoke(c"join", [&literal(c", ")])]) }
}

/// Whether a frame or an address is in one of the SDK's own files.
pub fn names_sdk(sdk: &Sdk, text: &JsValue) -> bool {
    let loader = sdk.host.field(c"script");
    text.invoke(c"match", [&pattern(cr"/vitalfew\.\w{10}")]).is_truthy()
        || (loader.is_truthy() && text.invoke(c"includes", [&loader]).is_truthy())
}

fn without_own_frames(sdk: &Sdk, stack: &JsValue) -> JsValue {
    let (newline, kept) = (literal(c"\n"), Array::new());
    for line in stack.invoke(c"split", [&newline]).items(u32::MAX).filter(|line| !names_sdk(sdk, line)) {
        kept.push(&line);
    }
    kept.invoke(c"join", [&newline])
}

/// The chain of `cause`s and the members of an `AggregateError`, outermost first.
pub fn causes(sdk: &Sdk, error: &JsValue) -> Array {
    let (found, described) = (Array::new(), Array::new());
    found.push(error);
    let add = |cause: JsValue| {
        if !cause.is_null_or_undefined() && found.length() <= CAUSES && !found.includes(&cause, 0) {
            found.push(&cause);
            described.push(&describe(sdk, &cause, LONG / 2));
        }
    };
    for index in 0..CAUSES {
        let outer = found.item(index);
        add(outer.field(c"cause"));
        outer.field(c"errors").items(CAUSES).for_each(add);
    }
    described
}
