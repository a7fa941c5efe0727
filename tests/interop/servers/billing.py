"""A job with several bugs, which it reports to the DSN in its first argument."""

import logging
import sys
from urllib.parse import urlsplit

import sentry_sdk
from sentry_sdk.integrations.logging import LoggingIntegration
from sentry_sdk.integrations.wsgi import SentryWsgiMiddleware


def find_rate(rates, currency):
    return rates[currency]


def find_customer(customers, name):
    return customers[name]


def read_amount(text):
    try:
        return int(text)
    except ValueError as cause:
        raise RuntimeError("The invoice is unreadable") from cause


def read_port(address):
    return urlsplit(address).port


def show_invoice(environ, start_response):
    raise LookupError("The invoice has no lines")


def attempt(step, *args):
    try:
        step(*args)
    except Exception:
        sentry_sdk.capture_exception()


log_errors = LoggingIntegration(event_level=logging.ERROR)
sentry_sdk.init(dsn=sys.argv[1], release="billing@3", integrations=[log_errors], shutdown_timeout=30)
sentry_sdk.set_user({"id": 7})
sentry_sdk.set_tag("queue", "nightly")
sentry_sdk.add_breadcrumb(category="job", message="started")

attempt(find_rate, {}, "EUR")
attempt(find_rate, {}, "SEK")
attempt(find_customer, {}, "ada")
attempt(read_amount, "twelve")
attempt(read_port, "http://bank.example:http")
for name in ("ada", "grace"):
    logging.error("No reminder went to %s", name)

request = {
    "REQUEST_METHOD": "GET",
    "PATH_INFO": "/invoices/7",
    "HTTP_HOST": "shop.example",
    "HTTP_USER_AGENT": "Googlebot/2.1",
    "wsgi.url_scheme": "https",
}
try:
    SentryWsgiMiddleware(show_invoice)(request, None)
except LookupError:
    pass

print(1 / 0)
