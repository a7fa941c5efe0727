//! The cookie of a signed-in browser.

use axum::http::{HeaderMap, HeaderName, header};
use cookie::{Cookie, SameSite};
use vitalfew_store::{PassKind, Store};

use super::random_secret;
use crate::app::App;
use crate::http::BaseUrl;
use crate::problem::Result;

const NAME: &str = "vitalfew_session";

pub type SetCookie = [(HeaderName, String); 1];

pub(super) fn secret(headers: &HeaderMap) -> Option<String> {
    let lines = headers.get_all(header::COOKIE).into_iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    let mut cookies = lines.flat_map(Cookie::split_parse).flatten();
    cookies.find(|cookie| cookie.name() == NAME).map(|cookie| cookie.value().to_owned())
}

fn set(app: &App, base: &BaseUrl, value: String, milliseconds: i64) -> SetCookie {
    let cookie = Cookie::build((NAME, value)).path(app.base_path()).http_only(true).same_site(SameSite::Lax);
    let cookie =
        cookie.secure(base.0.starts_with("https:")).max_age(cookie::time::Duration::milliseconds(milliseconds));
    [(header::SET_COOKIE, cookie.to_string())]
}

pub async fn start_session(app: &App, base: &BaseUrl, kind: PassKind, account: i64) -> Result<SetCookie> {
    let secret = random_secret();
    let cookie = set(app, base, secret.clone(), kind.lifetime());
    app.store.write(move |db| db.add_pass(kind, &secret, account)).await?;
    Ok(cookie)
}

pub fn end_cookie(app: &App, base: &BaseUrl) -> SetCookie {
    set(app, base, String::new(), 0)
}

/// A link that signs an account in once.
pub async fn sign_in_link(store: &Store, base: &str, account: i64) -> vitalfew_store::Result<String> {
    let secret = random_secret();
    let link = format!("{base}/sign-in/{secret}");
    store.write(move |db| db.add_pass(PassKind::SignInLink, &secret, account)).await.map(|()| link)
}
