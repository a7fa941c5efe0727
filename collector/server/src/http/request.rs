//! What a request says about where it came from and where it went.

use std::borrow::Cow;
use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Uri};
use ipnet::IpNet;

use super::listener::Peer;
use crate::app::{App, Shared};

pub fn header_text<'h>(headers: &'h HeaderMap, name: &'static str) -> Option<&'h str> {
    headers.get(name).and_then(|value| std::str::from_utf8(value.as_bytes()).ok())
}

pub fn query_value<'u>(uri: &'u Uri, name: &str) -> Option<Cow<'u, str>> {
    let mut pairs = url::form_urlencoded::parse(uri.query()?.as_bytes());
    pairs.find(|(key, value)| key == name && !value.is_empty()).map(|(_, value)| value)
}

fn peer(parts: &Parts) -> IpAddr {
    parts.extensions.get::<Peer>().map_or(Ipv4Addr::LOCALHOST.into(), |peer| peer.0.ip().to_canonical())
}

fn is_proxy(proxies: &[IpNet], address: IpAddr) -> bool {
    proxies.iter().any(|network| network.contains(&address))
}

/// The visitor's address. It is used for limits and counting, and never stored.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClientAddress(pub IpAddr);

impl ClientAddress {
    pub fn of(parts: &Parts, app: &App) -> Self {
        let mut address = peer(parts);
        // Each proxy appends the address that it saw; anything further left is the visitor's own claim.
        let lines = parts.headers.get_all("x-forwarded-for").into_iter().rev().filter_map(|line| line.to_str().ok());
        for hop in lines.flat_map(|line| line.rsplit(',')).map(str::trim) {
            match hop.parse().or_else(|_| hop.parse::<SocketAddr>().map(|hop| hop.ip())) {
                Ok(earlier) if is_proxy(&app.config.trusted_proxy, address) => address = earlier.to_canonical(),
                _ => break,
            }
        }
        // One subscriber has a whole /64.
        Self(match address {
            IpAddr::V6(v6) => IpAddr::V6((v6.to_bits() >> 64 << 64).into()),
            v4 => v4,
        })
    }
}

impl FromRequestParts<Shared> for ClientAddress {
    type Rejection = Infallible;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Infallible> {
        Ok(Self::of(parts, app))
    }
}

/// The collector's address as this request's sender reaches it, without a last slash.
#[derive(Clone)]
pub struct BaseUrl(pub String);

impl BaseUrl {
    pub fn of(parts: &Parts, app: &App) -> Self {
        let host = header_text(&parts.headers, "host").and_then(|host| host.parse::<Authority>().ok());
        let Some(host) = host.filter(|_| app.config.public_url.is_none()) else { return Self(app.url.clone()) };
        let secure = is_proxy(&app.config.trusted_proxy, peer(parts))
            && header_text(&parts.headers, "x-forwarded-proto") == Some("https");
        Self(format!("{}://{host}", if secure { "https" } else { "http" }))
    }
}

impl FromRequestParts<Shared> for BaseUrl {
    type Rejection = Infallible;
    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Infallible> {
        Ok(Self::of(parts, app))
    }
}
