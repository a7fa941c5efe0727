//! The loader, as the core sees it. `js/host.d.ts` describes every field.

use core::ffi::CStr;

use js_sys::Array;
use wasm_bindgen::prelude::*;

use crate::js::Loose;

#[wasm_bindgen]
extern "C" {
    pub type Host;

    #[wasm_bindgen(method, getter)]
    pub fn queue(this: &Host) -> Array;
    #[wasm_bindgen(method)]
    pub fn listen(this: &Host, target: &JsValue, kind: &JsValue, listener: &JsValue);
    #[wasm_bindgen(method)]
    pub fn later(this: &Host, callback: &JsValue, milliseconds: f64) -> f64;
}

impl Host {
    pub fn option(&self, name: &'static CStr) -> JsValue {
        self.field(c"options").field(name)
    }

    /// An attribute without a value turns its option on.
    pub fn wants(&self, name: &'static CStr) -> bool {
        let value = self.option(name);
        value.is_truthy() || value.is_string()
    }

    pub fn endpoint(&self) -> JsValue {
        self.invoke(c"endpoint", &[])
    }
}
