//! The `vitalfew` command: the collector, its API and pages, and the tools around it.

mod alerts;
mod api;
mod app;
mod auth;
mod cli;
mod config;
mod decode;
mod demo;
mod evidence;
mod http;
mod ingest;
mod jobs;
mod limits;
mod mcp;
mod metrics;
mod outbound;
mod pages;
mod problem;
mod projects;
mod sentry_api;
mod text;
mod validate;

pub use cli::run;
#[doc(hidden)]
pub use decode::decode_in_every_format;
