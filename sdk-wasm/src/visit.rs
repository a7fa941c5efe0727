//! One ping a page load, so that the collector knows how many visits had no error.

use js_sys::Object;
use wasm_bindgen::JsValue;

use crate::Sdk;
use crate::js::{Loose, to_json};

/// The ping goes beside `…/report`. An endpoint of another name gets none.
fn address(sdk: &Sdk) -> JsValue {
    sdk.host.endpoint().replaced(cr"/report(?=\?|$)", c"/visit").into()
}

pub fn start(sdk: &Sdk) {
    if sdk.host.refuses(c"visits") {
        return;
    }
    sdk.host.put(c"visit", &sdk.new_id());
    // `<body>` may name the address.
    if sdk.global.field(c"document").field(c"body").is_truthy() {
        ping(sdk);
    } else {
        sdk.listen(&sdk.global, c"DOMContentLoaded", |sdk, _, _| ping(sdk));
    }
}

fn ping(sdk: &Sdk) {
    let (address, visit) = (address(sdk), Object::new());
    if address != sdk.host.endpoint() {
        visit.put(c"id", &sdk.host.field(c"visit"));
        sdk.host.put_release(&visit);
        crate::delivery::beacon(sdk, &address, &to_json(&visit));
    }
}
