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

    /// For an option that is off by default. An attribute without a value turns it on.
    pub fn wants(&self, name: &'static CStr) -> bool {
        !self.option(name).is_null_or_undefined() && !self.refuses(name)
    }

    pub fn refuses(&self, name: &'static CStr) -> bool {
        self.option(name).text().is_text(c"false")
    }

    pub fn put_release(&self, object: &JsValue) {
        for name in [c"release", c"environment"] {
            object.put(name, &self.option(name));
        }
    }

    pub fn endpoint(&self) -> JsValue {
        self.invoke(c"endpoint", [])
    }
}
