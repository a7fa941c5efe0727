//! Names events and elements by their markup, never by their text or value.

use js_sys::JsString;
use wasm_bindgen::JsValue;

use crate::js::{Loose, format, literal};
use crate::scrub::SHORT;

const LEVELS: usize = 3;

/// Such as `click on form#pay > button.primary`. jQuery's events have the same fields as the browser's.
pub fn describe_event(event: &JsValue) -> JsString {
    format(c"% on %", [&event.field(c"type"), &describe(&event.field(c"target"))])
}

pub fn describe(target: &JsValue) -> JsString {
    let mut path = literal(c"");
    let mut element = target.clone();
    for level in 0..LEVELS {
        let tag = element.field(c"localName");
        if !tag.is_string() {
            break;
        }
        // A form's fields hide its properties of the same name.
        let attribute = |name| Some(element.field(name)).filter(|value| value.is_string() && value.is_truthy());
        let id = attribute(c"id");
        let mut selector = tag.text();
        if let Some(id) = &id {
            selector = selector.concat(&literal(c"#")).concat(id);
        } else if let Some(name) = attribute(c"name") {
            selector = format(c"%[name=%]", [&selector, &name]);
        } else if let Some(classes) = attribute(c"className") {
            selector = selector.concat(&classes.replaced(cr"\s*(\S+)\s*", c".$1").slice(0, SHORT / 5));
        }
        path = if level == 0 { selector } else { selector.concat(&literal(c" > ")).concat(&path) };
        if id.is_some() {
            break;
        }
        element = element.field(c"parentElement");
    }
    if path.is_truthy() { path.slice(0, SHORT) } else { target.field(c"constructor").field(c"name").text() }
}
