//! What browsers send by themselves: the Reporting API, and CSP's older `report-uri`.

use garde::Validate;
use serde::Deserialize;
use vitalfew_grouping::{Fault, Frame, Report, Thrown};
use vitalfew_store::Time;

use crate::limits;
use crate::problem::Result;
use crate::validate::rules::{holds, required};
use crate::validate::{Fields, Text, Whole, from_json};

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
#[garde(allow_unvalidated)]
struct Queued {
    #[serde(rename = "type")]
    #[garde(rename("type"), custom(holds(!Text::is_blank(&self.kind), "is required")))]
    kind: Option<Text>,
    /// Milliseconds that the browser held it back.
    age: Option<Whole>,
    url: Option<Text>,
    user_agent: Option<Text>,
    body: Fields,
}

#[derive(Default, Deserialize, Validate)]
#[serde(default)]
struct Legacy {
    #[serde(rename = "csp-report")]
    #[garde(rename("csp-report"), custom(required))]
    body: Option<Fields>,
}

pub(super) fn reporting_api(text: &str, now: Time) -> Result<Report> {
    let Queued { kind, age, url, user_agent, body } = from_json(text)?;
    let time = now.0 - age.map_or(0, |age| age.0.clamp(0, limits::REPORT_AGE));
    Ok(Report {
        url: Text::given(url),
        user_agent: Text::given(user_agent),
        ..describe(&Text::or_empty(kind), body, time)
    })
}

pub(super) fn report_uri(text: &str, now: Time) -> Result<Report> {
    let body = from_json::<Legacy>(text)?.body.unwrap_or_default();
    Ok(Report { url: body.0.get("document-uri").cloned(), ..describe("csp-violation", body, now.0) })
}

fn describe(kind: &str, Fields(mut body): Fields, time: i64) -> Report {
    let field =
        |names: &[&str]| names.iter().find_map(|name| body.get(*name).filter(|value| !value.is_empty()).cloned());
    let (name, message) = match kind {
        "csp-violation" => {
            let directive =
                field(&["effectiveDirective", "effective-directive", "violated-directive"]).unwrap_or_default();
            let blocked = field(&["blockedURL", "blocked-uri"]).unwrap_or_else(|| "inline".into());
            ("CSPViolation", format!("{} blocked {blocked}", directive.split(' ').next().unwrap_or_default()))
        }
        "crash" => {
            ("Crash", format!("The page crashed: {}", field(&["reason"]).as_deref().unwrap_or("no reason given")))
        }
        "deprecation" => ("Deprecation", field(&["message", "id"]).unwrap_or_default()),
        "intervention" => ("Intervention", field(&["message", "id"]).unwrap_or_default()),
        other => ("BrowserReport", format!("{other}: {}", field(&["message", "type"]).unwrap_or_default())),
    };
    let number = |names: &[&str]| field(names).and_then(|number| number.parse().ok()).filter(|number| *number > 0);
    let position = field(&["sourceFile", "source-file"]).map(|file| Frame {
        file: Some(file),
        line: number(&["lineNumber", "line-number"]),
        column: number(&["columnNumber", "column-number"]),
        ..Frame::default()
    });
    // A deprecation's message is translated and reworded; its id is not.
    let fingerprint = field(&["id"]).map(|id| vec![name.to_owned(), id]).unwrap_or_default();
    let error = Thrown {
        kind: name.into(),
        message,
        position,
        stack: body.remove("stack").unwrap_or_default(),
        frames: Vec::new(),
    };
    let fault = Fault { error, fingerprint, ..Fault::default() };
    Report { count: 1, time, fault, contexts: body, mechanism: Some("browser".into()), ..Report::default() }
}
