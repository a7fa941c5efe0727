//! The latest things that happened: clicks, navigation, requests, the console and the page's own notes.

use core::ffi::CStr;

use js_sys::{Array, Date, Object};
use wasm_bindgen::prelude::*;
use web_sys::Event;

use crate::js::{Loose, format, global, literal, number, spy};
use crate::scrub::{SHORT, clean};
use crate::{Sdk, bind, callback, element};

const LENGTH: u32 = 30;
const CONSOLE_ARGUMENTS: u32 = 10;

#[derive(Default)]
pub struct Trail {
    crumbs: Array,
    /// Its `href` is the address that the page last had.
    place: Object,
}

impl Trail {
    pub fn add(&self, category: &JsValue, message: &JsValue, time: f64) {
        let crumb = Object::new();
        crumb.put(c"timestamp", &number(time));
        crumb.put(c"category", category);
        crumb.put(c"message", message);
        if self.crumbs.push(&crumb) > LENGTH {
            self.crumbs.invoke(c"shift", []);
        }
    }

    /// An error that waited for the core must not be shown what came after it.
    pub fn until(&self, time: f64) -> Array {
        let earlier = Array::new();
        for crumb in self.crumbs.items(LENGTH).filter(|crumb| crumb.amount(c"timestamp") <= time) {
            earlier.push(&crumb);
        }
        earlier
    }
}

pub fn start(sdk: &Sdk) {
    sdk.breadcrumbs.place.put(c"href", &address());
    for method in [c"pushState", c"replaceState"] {
        spy(&global(c"history"), &literal(method), &callback(navigated));
    }
    sdk.listen(&sdk.global, c"popstate", navigated);
    if sdk.host.wants(c"consoleBreadcrumbs") {
        const LEVELS: [&CStr; 5] = [c"debug", c"log", c"info", c"warn", c"error"];
        for level in LEVELS.into_iter().map(literal) {
            spy(&global(c"console"), &level, &bind(logged, &level));
        }
    }
}

/// Takes a click, or what the page gave to `addBreadcrumb`, with its time.
pub fn from_loader(sdk: &Sdk, _: &JsValue, timed: &JsValue) {
    let (given, time) = (timed.item(0), timed.item(1).as_f64().unwrap_or(0.0));
    if let Some(click) = given.dyn_ref::<Event>() {
        let target = click.target().map_or(JsValue::UNDEFINED, JsValue::from);
        return sdk.breadcrumbs.add(&literal(c"click"), &element::describe(&target), time);
    }
    let category = given.field(c"category");
    let category = if category.is_truthy() { clean(&category, SHORT) } else { literal(c"custom") };
    let message = if given.is_object() { given.field(c"message") } else { given };
    sdk.breadcrumbs.add(&category, &clean(&message, SHORT), time);
}

fn address() -> JsValue {
    global(c"location").field(c"href")
}

fn navigated(sdk: &Sdk, _: &JsValue, _: &JsValue) {
    let trail = &sdk.breadcrumbs;
    let (from, to) = (trail.place.field(c"href"), address());
    if from != to {
        trail.place.put(c"href", &to);
        let message = format(c"% to %", [&clean(&from, SHORT), &clean(&to, SHORT)]);
        trail.add(&literal(c"navigation"), &message, Date::now());
    }
}

fn logged(sdk: &Sdk, level: &JsValue, call: &JsValue) {
    let mut message = format(c"%:", [level]);
    for argument in call.items(CONSOLE_ARGUMENTS).skip(1) {
        message = format(c"% %", [&message, &argument]);
    }
    sdk.breadcrumbs.add(&literal(c"console"), &clean(&message, SHORT), Date::now());
}
