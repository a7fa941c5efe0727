//! Cuts texts to length and removes the secrets from the URLs in them.

use core::ffi::CStr;

use js_sys::JsString;
use wasm_bindgen::JsValue;

use crate::js::Loose;

pub const SHORT: u32 = 300;
pub const MEDIUM: u32 = 2_000;
pub const LONG: u32 = 8_000;

const CREDENTIALS: &CStr = cr"(//)[^\s/?#]*@";

/// A parameter that is named like a secret or a search, or holds an e-mail address, another query or a long token.
/// Its value ends before the line and column of a stack's frame.
const SECRET_PARAMETER: &CStr = c"([?&#;](?:\
    [^\\s=&]{0,40}(?:token|key|secret|pass|pwd|auth|code|sig|sess|jwt|cred|mail|otp)[^\\s=&]{0,40}=|\
    (?:q|s|query|search)=|\
    [\\w.-]{1,40}=(?=[^\\s&#]{0,200}(?:@|%40|%3d)|[\\w.%~+/-]{41})\
    ))[^\\s&#\"']*?(?=[&#\"']|(?::\\d+:\\d+\\)?)?(?:\\s|$))";

pub fn clean(value: &JsValue, length: u32) -> JsString {
    value.text().slice(0, length).replaced(CREDENTIALS, c"$1").replaced(SECRET_PARAMETER, c"$1[scrubbed]")
}
