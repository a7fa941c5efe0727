//! JavaScript values of unknown shape, handled without letting them throw.
//!
//! The thin wrappers are always inlined, which keeps values out of linear memory and the module small.

use core::ffi::{CStr, c_char};

use js_sys::{JsString, RegExp};
use wasm_bindgen::prelude::*;

/// `js/glue/values.js` has the other side.
mod raw {
    use super::*;

    #[wasm_bindgen(raw_module = "./values.js")]
    extern "C" {
        pub fn literal(text: *const c_char) -> JsString;
        pub fn pattern(source: *const c_char) -> RegExp;
        pub fn format(template: *const c_char, a: &JsValue, b: &JsValue, c: &JsValue) -> JsString;
        pub fn text(value: &JsValue) -> JsString;
        pub fn global(name: *const c_char) -> JsValue;
        pub fn construct(class: *const c_char, argument: &JsValue) -> JsValue;
        pub fn field(owner: &JsValue, name: *const c_char) -> JsValue;
        pub fn keyed(owner: &JsValue, key: &JsValue) -> JsValue;
        #[wasm_bindgen(js_name = keyed)]
        pub fn item(owner: &JsValue, index: u32) -> JsValue;
        pub fn amount(owner: &JsValue, name: *const c_char) -> f64;
        pub fn put(owner: &JsValue, name: *const c_char, value: &JsValue);
        #[wasm_bindgen(js_name = putKeyed)]
        pub fn put_keyed(owner: &JsValue, key: &JsValue, value: &JsValue);
        #[wasm_bindgen(js_name = invoke)]
        pub fn invoke_0(owner: &JsValue, method: *const c_char) -> JsValue;
        #[wasm_bindgen(js_name = invoke)]
        pub fn invoke_1(owner: &JsValue, method: *const c_char, a: &JsValue) -> JsValue;
        #[wasm_bindgen(js_name = invoke)]
        pub fn invoke_2(owner: &JsValue, method: *const c_char, a: &JsValue, b: &JsValue) -> JsValue;
    }
}

#[wasm_bindgen(raw_module = "./bridge.js")]
extern "C" {
    pub fn callback(handler: *const (), context: &JsValue) -> JsValue;
    pub fn spy(owner: &JsValue, name: &JsValue, notify: &JsValue);
    #[wasm_bindgen(js_name = spyOnFetch)]
    pub fn spy_on_fetch(notify: &JsValue);
}

#[inline(always)]
pub fn literal(text: &'static CStr) -> JsString {
    raw::literal(text.as_ptr())
}

/// A global pattern that ignores case.
#[inline(always)]
pub fn pattern(source: &'static CStr) -> RegExp {
    raw::pattern(source.as_ptr())
}

/// A property of the window or worker.
#[inline(always)]
pub fn global(name: &'static CStr) -> JsValue {
    raw::global(name.as_ptr())
}

#[inline(always)]
pub fn construct(class: &'static CStr, argument: &JsValue) -> JsValue {
    raw::construct(class.as_ptr(), argument)
}

/// Puts the text of each of one to three `values` in place of a `%`.
#[inline(always)]
pub fn format<const N: usize>(template: &'static CStr, values: [&JsValue; N]) -> JsString {
    const { assert!(matches!(N, 1..=3)) };
    raw::format(template.as_ptr(), values[0], values[1 % N], values[2 % N])
}

pub fn number(value: f64) -> JsValue {
    JsValue::from_f64(value)
}

pub fn first_truthy(value: JsValue, otherwise: JsValue) -> JsValue {
    if value.is_truthy() { value } else { otherwise }
}

/// Undefined for what JSON cannot hold.
pub fn to_json(value: &JsValue) -> JsValue {
    global(c"JSON").invoke(c"stringify", [value])
}

/// Undefined for what is not JSON.
pub fn from_json(text: &JsValue) -> JsValue {
    global(c"JSON").invoke(c"parse", [text])
}

/// An object's own keys, and undefined for anything else.
pub fn keys(object: &JsValue) -> JsValue {
    if object.is_object() { global(c"Object").invoke(c"keys", [object]) } else { JsValue::UNDEFINED }
}

/// Whatever throws gives undefined.
pub trait Loose {
    fn value(&self) -> &JsValue;

    #[inline(always)]
    fn field(&self, name: &'static CStr) -> JsValue {
        raw::field(self.value(), name.as_ptr())
    }

    #[inline(always)]
    fn keyed(&self, key: &JsValue) -> JsValue {
        raw::keyed(self.value(), key)
    }

    #[inline(always)]
    fn item(&self, index: u32) -> JsValue {
        raw::item(self.value(), index)
    }

    /// Zero unless the field holds a number.
    #[inline(always)]
    fn amount(&self, name: &'static CStr) -> f64 {
        raw::amount(self.value(), name.as_ptr())
    }

    #[inline(always)]
    fn put(&self, name: &'static CStr, value: &JsValue) {
        raw::put(self.value(), name.as_ptr(), value);
    }

    #[inline(always)]
    fn put_keyed(&self, key: &JsValue, value: &JsValue) {
        raw::put_keyed(self.value(), key, value);
    }

    #[inline(always)]
    fn invoke<const N: usize>(&self, method: &'static CStr, arguments: [&JsValue; N]) -> JsValue {
        const { assert!(N <= 2) };
        match arguments[..] {
            [] => raw::invoke_0(self.value(), method.as_ptr()),
            [a] => raw::invoke_1(self.value(), method.as_ptr(), a),
            [a, b, ..] => raw::invoke_2(self.value(), method.as_ptr(), a, b),
        }
    }

    /// Empty for undefined and null.
    #[inline(always)]
    fn text(&self) -> JsString {
        raw::text(self.value())
    }

    /// The first `limit` items of an array, and none of anything else.
    fn items(&self, limit: u32) -> impl Iterator<Item = JsValue> {
        let length = if self.value().is_object() { self.amount(c"length") as u32 } else { 0 };
        (0..length.min(limit)).map(|index| self.item(index))
    }

    fn is_text(&self, text: &'static CStr) -> bool {
        *self.value() == **literal(text)
    }

    fn replaced(&self, source: &'static CStr, replacement: &'static CStr) -> JsString {
        self.invoke(c"replace", [&pattern(source), &literal(replacement)]).text()
    }
}

impl Loose for JsValue {
    #[inline(always)]
    fn value(&self) -> &JsValue {
        self
    }
}
