//! The HTTP plumbing, and the router that joins every part's routes.

mod assets;
mod body;
mod charset;
mod health;
mod listener;
mod request;

use axum::Router;
use axum::http::HeaderValue;
use axum::middleware::map_response;
use axum::response::Response;

pub use body::{BodyMemory, decompress, read_body};
pub use charset::decode_text;
pub use listener::serve;
pub use request::{BaseUrl, ClientAddress, header_text, query_value};

use crate::app::Shared;
use crate::problem::Problem;
use crate::{api, demo, ingest, mcp, pages, sentry_api};

const PRIVATE_HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self'; base-uri 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub fn router(app: &Shared) -> Router {
    let private = api::routes()
        .merge(sentry_api::routes())
        .merge(mcp::routes())
        .merge(pages::routes(app))
        .layer(map_response(add_private_headers));
    let mut router = private.merge(ingest::routes()).merge(assets::routes()).merge(health::routes());
    if app.config.demo {
        router = router.merge(demo::routes());
    }
    router.method_not_allowed_fallback(async || Problem::WrongMethod).with_state(app.clone())
}

async fn add_private_headers(mut response: Response) -> Response {
    for (name, value) in PRIVATE_HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
