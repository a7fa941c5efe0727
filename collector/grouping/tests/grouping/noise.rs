use vitalfew_grouping::{Noise, is_crawler, noise};

use crate::support::{stackless, v8, webkit};

#[test]
fn errors_wholly_inside_extensions_are_noise() {
    let (hook, sdk) =
        ("hook chrome-extension://abc/hook.js:1:9", "w https://errors.example/sdk/vitalfew.0a1b2c3d.js:1:1");
    assert_eq!(noise(&v8("Error: x", &[hook, sdk])), Some(Noise::Extension));
    assert_eq!(noise(&webkit("Error: x", &["f webkit-masked-url://hidden/:2:3"])), Some(Noise::Extension));
    assert_eq!(noise(&stackless("Failed to load moz-extension://1f/font.woff")), Some(Noise::Extension));
    assert_eq!(noise(&v8("Error: x", &[hook, "book 3:1"])), None);
    assert_eq!(noise(&stackless("Extension of the stay failed")), None);
}

#[test]
fn resize_observer_notices_are_noise() {
    assert_eq!(noise(&stackless("ResizeObserver loop limit exceeded")), Some(Noise::ResizeObserver));
    assert_eq!(
        noise(&stackless("Error: ResizeObserver loop completed with undelivered notifications.")),
        Some(Noise::ResizeObserver)
    );
    assert_eq!(noise(&stackless("ReferenceError: ResizeObserver is not defined")), None);
}

#[test]
fn crawlers_are_told_from_browsers() {
    for crawler in [
        "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)",
        "Baiduspider",
        "facebookexternalhit/1.1",
    ] {
        assert!(is_crawler(crawler), "{crawler}");
    }
    for browser in [
        "Mozilla/5.0 (X11; Linux x86_64) HeadlessChrome/156.0.0.0 Safari/537.36",
        "Mozilla/5.0 (Linux; Android 13; CUBOT) Chrome/150.0",
        "",
    ] {
        assert!(!is_crawler(browser), "{browser}");
    }
}
