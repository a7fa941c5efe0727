//! Reading the page's own values, which may be anything, and whose getters may throw.

use alloc::string::String;

use js_sys::Function;
use wasm_bindgen::{JsCast, JsValue};

use super::bridge;
use crate::logic::scrub::scrub;
use crate::logic::text::{MEDIUM, SHORT};

/// Nothing here fails: what cannot be read is undefined, empty or zero.
pub trait Untrusted {
    fn field(&self, name: &str) -> JsValue;
    fn item(&self, index: u32) -> JsValue;
    /// Calls a method.
    fn call(&self, name: &str, argument: &JsValue) -> JsValue;
    /// The first `limit` items of an array, and none of anything else.
    fn items(&self, limit: u32) -> Items;
    fn text(&self) -> String;
    /// The text, cut to `length` and scrubbed.
    fn clean(&self, length: u32) -> String;
    fn number(&self) -> f64;
    fn or(self, otherwise: JsValue) -> JsValue;

    /// The names of an object's first `limit` own properties.
    fn keys(&self, limit: u32) -> Items;

    fn short_field(&self, name: &str) -> String {
        self.field(name).clean(SHORT)
    }

    fn text_field(&self, name: &str) -> String {
        self.field(name).text()
    }

    /// Whether the field is truthy.
    fn is_set(&self, name: &str) -> bool {
        self.field(name).is_truthy()
    }

    fn number_field(&self, name: &str) -> f64 {
        self.field(name).number()
    }
}

impl Untrusted for JsValue {
    fn field(&self, name: &str) -> JsValue {
        bridge::property(self, name)
    }

    fn item(&self, index: u32) -> JsValue {
        bridge::item(self, index)
    }

    fn call(&self, name: &str, argument: &JsValue) -> JsValue {
        self.field(name).unchecked_ref::<Function>().call1(self, argument).unwrap_or_default()
    }

    fn items(&self, limit: u32) -> Items {
        let length = if self.is_object() { self.number_field("length") as u32 } else { 0 };
        Items { array: self.clone(), indices: 0..length.min(limit) }
    }

    fn text(&self) -> String {
        bridge::text(self, MEDIUM)
    }

    fn clean(&self, length: u32) -> String {
        scrub(&bridge::text(self, length))
    }

    fn number(&self) -> f64 {
        self.as_f64().unwrap_or(0.0)
    }

    fn or(self, otherwise: JsValue) -> JsValue {
        if self.is_null_or_undefined() { otherwise } else { self }
    }

    fn keys(&self, limit: u32) -> Items {
        bridge::keys(self).items(limit)
    }
}

/// The browser's spelling of a number, since Rust's would double the module's size.
pub fn digits(number: f64) -> String {
    JsValue::from(number).text()
}

pub struct Items {
    array: JsValue,
    indices: core::ops::Range<u32>,
}

impl Iterator for Items {
    type Item = JsValue;

    fn next(&mut self) -> Option<JsValue> {
        self.indices.next().map(|index| self.array.item(index))
    }
}
