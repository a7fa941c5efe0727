//! JavaScript values of unknown shape, handled without letting them throw.

use core::ffi::{CStr, c_char};

use js_sys::{Array, JSON, JsString, Reflect, RegExp};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "bridge")]
extern "C" {
    #[wasm_bindgen(js_name = literal)]
    fn literal_at(address: *const c_char) -> JsString;
    pub fn callback(handler: *const (), context: &JsValue) -> JsValue;
    pub fn spy(owner: &JsValue, name: &JsValue, notify: &JsValue);
    #[wasm_bindgen(js_name = spyOnFetch)]
    pub fn spy_on_fetch(notify: &JsValue);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_name = String)]
    fn to_string(value: &JsValue) -> Result<JsString, JsValue>;
    #[wasm_bindgen(js_name = RegExp)]
    fn regexp(source: &JsValue, flags: &JsValue) -> RegExp;
    #[wasm_bindgen(catch, js_namespace = JSON)]
    fn parse(text: &JsValue) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_namespace = Object, js_name = keys)]
    fn own_keys(object: &JsValue) -> Result<JsValue, JsValue>;

    type Any;
    #[wasm_bindgen(method, catch, indexing_getter)]
    fn read(this: &Any, key: &JsValue) -> Result<JsValue, JsValue>;
}

pub fn literal(text: &'static CStr) -> JsString {
    literal_at(text.as_ptr())
}

/// A global pattern that ignores case.
pub fn pattern(source: &'static CStr) -> RegExp {
    regexp(&literal(source), &literal(c"gi"))
}

pub fn number(value: f64) -> JsValue {
    JsValue::from_f64(value)
}

pub fn first_truthy(value: JsValue, otherwise: JsValue) -> JsValue {
    if value.is_truthy() { value } else { otherwise }
}

fn array_of(items: &[&JsValue]) -> Array {
    let array = Array::new();
    for item in items {
        array.push(item);
    }
    array
}

/// Puts each of `values` in place of a `%`.
pub fn format(template: &'static CStr, values: &[&JsValue]) -> JsString {
    let pieces = literal(template).invoke(c"split", &[&literal(c"%")]);
    let mut text = pieces.item(0).text();
    for (index, value) in (1..).zip(values) {
        text = text.concat(&value.text()).concat(&pieces.item(index));
    }
    text
}

/// Undefined for what JSON cannot hold.
pub fn to_json(value: &JsValue) -> JsValue {
    JSON::stringify(value).map_or(JsValue::UNDEFINED, JsValue::from)
}

/// Undefined for what is not JSON.
pub fn from_json(text: &JsValue) -> JsValue {
    parse(text).unwrap_or_default()
}

/// An object's own keys, and undefined for anything else.
pub fn keys(object: &JsValue) -> JsValue {
    if object.is_object() { own_keys(object).unwrap_or_default() } else { JsValue::UNDEFINED }
}

/// Whatever throws gives undefined.
pub trait Loose {
    fn field(&self, name: &'static CStr) -> JsValue;
    fn keyed(&self, key: &JsValue) -> JsValue;
    fn item(&self, index: u32) -> JsValue;
    fn put(&self, name: &'static CStr, value: &JsValue);
    fn put_keyed(&self, key: &JsValue, value: &JsValue);
    fn call_with(&self, receiver: &JsValue, arguments: &[&JsValue]) -> JsValue;
    fn invoke(&self, method: &'static CStr, arguments: &[&JsValue]) -> JsValue;
    fn construct(&self, class: &'static CStr, argument: &JsValue) -> JsValue;
    /// Zero unless the field is a number.
    fn amount(&self, name: &'static CStr) -> f64;
    /// The first `limit` items of an array, and none of anything else.
    fn items(&self, limit: u32) -> impl Iterator<Item = JsValue>;
    /// Empty for undefined and null.
    fn text(&self) -> JsString;
    fn is_text(&self, text: &'static CStr) -> bool;
    fn replaced(&self, source: &'static CStr, replacement: &'static CStr) -> JsString;
}

impl Loose for JsValue {
    fn field(&self, name: &'static CStr) -> JsValue {
        self.keyed(&literal(name))
    }

    fn keyed(&self, key: &JsValue) -> JsValue {
        if self.is_null_or_undefined() {
            JsValue::UNDEFINED
        } else {
            self.unchecked_ref::<Any>().read(key).unwrap_or_default()
        }
    }

    fn item(&self, index: u32) -> JsValue {
        self.keyed(&number(index.into()))
    }

    fn put(&self, name: &'static CStr, value: &JsValue) {
        self.put_keyed(&literal(name), value);
    }

    fn put_keyed(&self, key: &JsValue, value: &JsValue) {
        Reflect::set(self, key, value).ok();
    }

    fn call_with(&self, receiver: &JsValue, arguments: &[&JsValue]) -> JsValue {
        if !self.is_function() {
            return JsValue::UNDEFINED;
        }
        Reflect::apply(self.unchecked_ref::<js_sys::Function>(), receiver, &array_of(arguments)).unwrap_or_default()
    }

    fn invoke(&self, method: &'static CStr, arguments: &[&JsValue]) -> JsValue {
        self.field(method).call_with(self, arguments)
    }

    fn construct(&self, class: &'static CStr, argument: &JsValue) -> JsValue {
        Reflect::construct(self.field(class).unchecked_ref::<js_sys::Function>(), &array_of(&[argument]))
            .unwrap_or_default()
    }

    fn amount(&self, name: &'static CStr) -> f64 {
        self.field(name).as_f64().unwrap_or(0.0)
    }

    fn items(&self, limit: u32) -> impl Iterator<Item = JsValue> {
        let length = if self.is_object() { self.amount(c"length") as u32 } else { 0 };
        (0..length.min(limit)).map(|index| self.item(index))
    }

    fn text(&self) -> JsString {
        if self.is_null_or_undefined() {
            literal(c"")
        } else {
            to_string(self).unwrap_or_else(|_| literal(c"[object]"))
        }
    }

    fn is_text(&self, text: &'static CStr) -> bool {
        *self == **literal(text)
    }

    fn replaced(&self, source: &'static CStr, replacement: &'static CStr) -> JsString {
        self.invoke(c"replace", &[&pattern(source), &literal(replacement)]).text()
    }
}
