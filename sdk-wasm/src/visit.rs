//! One ping a page load, so that the collector knows how many visits had no error.

use js_sys::Object;
use wasm_bindgen::JsValue;

use crate::js::{Loose, global, to_json};
use crate::{Sdk, new_id};

/// The ping goes beside `…/report`. An endpoint of another name gets none.
fn address(sdk: &Sdk) -> JsValue {
    sdk.host.endpoint().replaced(cr"/report(?=\?|$)", c"/visit").into()
}

pub fn start(sdk: &Sdk) {
    if sdk.host.refuses(c"visits") {
        return;
    }
    sdk.host.put(c"visit", &new_id());
    // `<body>` may name the address.
    if global(c"document").field(c"body").is_truthy() {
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
        crate::delivery::beacon(&address, &to_json(&visit));
    }
}
