//! The filter, order and page that a query string asks for. The API and the pages take the same one.

use std::ops::Range;

use garde::Validate;
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::IntoParams;
use vitalfew_grouping::Level;
use vitalfew_store::{
    AccountId, DAY, Db, Environments, Facet, Filter, HOUR, Period, ProjectId, Ranking, Result, Sort, Status,
    StoredReport, Time,
};

use super::owners::member_named;
use super::search::Search;
use crate::basics::bad_input::{BadInput, FieldErrors};
use crate::basics::limits::USER_ID_BYTES;
use crate::basics::validate::rules::{between, check, filled, holds, short};
use crate::basics::validate::{Lines, Moment, Whole, from_value};
use crate::services::access::Caller;
use crate::services::intake::stored_user_ids;

const PAGE: i64 = 50;
pub const LARGEST_PAGE: i64 = 1_000;
const MOST_TAGS: usize = 10;

#[derive(Clone, Default, Deserialize, Validate, IntoParams)]
#[serde(default)]
#[garde(allow_unvalidated)]
#[into_params(parameter_in = Query)]
pub struct GroupQuery {
    /// The last so many hours, days or weeks, such as `24h`, `7d` or `4w`. All time by default.
    #[garde(inner(custom(known_period)))]
    period: Option<String>,
    /// In place of `period`: RFC 3339, a date, or seconds or milliseconds since 1970.
    #[param(value_type = Option<String>)]
    since: Option<Moment>,
    #[garde(custom(holds(self.since.zip(self.until).is_none_or(|(since, until)| since.0 < until.0), "must be after since")))]
    #[param(value_type = Option<String>)]
    until: Option<Moment>,
    #[garde(inner(custom(short)))]
    release: Option<String>,
    /// An environment's name, `(live)`, `(none)` or `(all)`.
    #[garde(inner(custom(short)))]
    environment: Option<String>,
    #[garde(inner(custom(short)))]
    browser: Option<String>,
    #[garde(inner(custom(short)))]
    browser_version: Option<String>,
    #[garde(inner(custom(short)))]
    os: Option<String>,
    #[garde(inner(custom(short)))]
    page: Option<String>,
    /// `name:value`, and may be repeated.
    #[garde(custom(tags))]
    #[param(value_type = Option<Vec<String>>)]
    tag: Lines,
    /// A user's id.
    #[garde(inner(custom(filled(USER_ID_BYTES))))]
    user: Option<String>,
    /// `open` (the default), `resolved`, `ignored`, `snoozed` or `all`.
    #[garde(inner(custom(known_status)))]
    status: Option<String>,
    /// An account's id, a member's e-mail address or `@name`, `me` or `none`.
    #[garde(inner(custom(short), custom(known_assignee)))]
    assignee: Option<String>,
    /// The least level of a group: `debug`, `info`, `warning`, `error` or `fatal`. `all` by default.
    #[garde(inner(custom(known_level)))]
    level: Option<String>,
    /// Words and "phrases" that must be in the title or the place, -exclusions, `name:value` for any other filter, or
    /// a report's id.
    q: Option<String>,
    sort: Option<Sort>,
    #[garde(custom(between(1, LARGEST_PAGE)))]
    #[param(value_type = Option<i64>)]
    limit: Option<Whole>,
    /// The `next` of the page before.
    #[garde(custom(between(0, i64::MAX / 2)))]
    #[param(value_type = Option<String>)]
    cursor: Option<Whole>,
    #[serde(skip)]
    search: Search,
    #[serde(skip)]
    terms: Vec<(String, String)>,
}

fn length(period: &str) -> Option<i64> {
    let mut units = [("h", HOUR), ("d", DAY), ("w", 7 * DAY)].into_iter();
    let (number, unit) = units.find_map(|(letter, unit)| Some((period.strip_suffix(letter)?, unit)))?;
    number.parse::<u16>().ok().filter(|number| *number > 0).map(|number| i64::from(number) * unit)
}

fn known_period(text: &str, (): &()) -> garde::Result {
    check(text == "all" || length(text).is_some(), "must be like 24h, 7d or 4w, or all")
}

fn status_named(word: &str) -> Option<Status> {
    Status::ALL.iter().copied().find(|status| status.word() == word)
}

fn known_status(text: &str, (): &()) -> garde::Result {
    check(text == "all" || status_named(text).is_some(), "must be open, resolved, ignored, snoozed or all")
}

fn tags(Lines(tags): &Lines, (): &()) -> garde::Result {
    check(tags.len() <= MOST_TAGS, &format!("may be given at most {MOST_TAGS} times"))?;
    check(tags.iter().all(|tag| tag.contains(':')), "must be like name:value")
}

fn level_named(word: &str) -> Option<Level> {
    serde_json::from_value(word.into()).ok()
}

fn known_level(text: &str, (): &()) -> garde::Result {
    check(text == "all" || level_named(text).is_some(), "must be debug, info, warning, error, fatal or all")
}

fn known_assignee(text: &str, (): &()) -> garde::Result {
    let is_known = ["me", "none"].contains(&text) || text.contains('@') || text.parse::<AccountId>().is_ok();
    check(is_known, "must be me, none, an e-mail address, @name or an account's id")
}

/// Empty values are absent, as forms send them.
fn as_object(terms: &[(String, String)]) -> Result<Value, BadInput> {
    let (mut fields, mut tags) = (Map::new(), Vec::new());
    for (name, value) in terms.iter().filter(|(_, value)| !value.is_empty()) {
        if name == "tag" {
            tags.push(value.as_str());
        } else if fields.insert(name.clone(), value.as_str().into()).is_some() {
            return Err(BadInput::field(name, "may be given once"));
        }
    }
    fields.insert("tag".into(), tags.into());
    Ok(fields.into())
}

/// Blames `q` for the filters that were typed in it.
fn blame_search(fault: BadInput, search: &Search) -> BadInput {
    let mut errors = FieldErrors::new();
    for (field, messages) in fault.into_errors().unwrap_or_default() {
        if search.filters.iter().any(|(name, _)| *name == field) {
            errors.entry("q".into()).or_default().extend(messages.iter().map(|message| format!("{field} {message}")));
        } else {
            errors.entry(field).or_default().extend(messages);
        }
    }
    BadInput::Invalid(errors)
}

impl GroupQuery {
    pub fn from_query(query: Option<String>, caller: &Caller) -> Result<Self, BadInput> {
        let pairs = Vec::from_iter(url::form_urlencoded::parse(query.unwrap_or_default().as_bytes()).into_owned());
        Self::from_pairs(&pairs, caller)
    }

    /// A filter in `q` takes the place of the parameter of that name, but tags add up.
    pub fn from_pairs(pairs: &[(String, String)], caller: &Caller) -> Result<Self, BadInput> {
        let typed = Vec::from_iter(pairs.iter().filter(|(name, _)| name == "q").map(|(_, text)| text.as_str()));
        let search = Search::parse(&typed.join(" "))?;
        let is_replaced = |name: &str| name != "tag" && search.filters.iter().any(|(typed, _)| typed == name);
        let given = pairs.iter().filter(|(name, _)| name != "q" && !is_replaced(name)).chain(&search.filters);
        let mut terms = vec![("q".to_owned(), search.text.clone())];
        terms.extend(given.cloned());
        terms.retain(|(_, value)| !value.is_empty());

        let checked = as_object(&terms).and_then(from_value::<Self>).and_then(|query| query.asked_by(caller));
        let query = checked.map_err(|fault| blame_search(fault, &search))?;
        Ok(Self { search, terms, ..query })
    }

    fn asked_by(mut self, caller: &Caller) -> Result<Self, BadInput> {
        if self.assignee.as_deref() == Some("me") {
            let account = caller.account().ok_or_else(|| BadInput::field("assignee", "cannot be me for a token"))?;
            self.assignee = Some(account.to_string());
        }
        Ok(self)
    }

    /// The parameters, with the filters of `q` taken out of it and put among them.
    pub fn terms(&self) -> &[(String, String)] {
        &self.terms
    }

    /// The report whose id is searched for. It is slow in a large project, so ask once.
    pub fn report(&self, db: &mut Db, project: ProjectId) -> Result<Option<StoredReport>> {
        db.searched_report(project, &self.search.words)
    }

    fn period(&self, now: Time) -> Period {
        // Bounded, so that a date far away cannot ask for millions of buckets.
        let bounded = |time: Time| time.clamp(Time(0), now + DAY);
        let until = self.until.map(|until| bounded(until.0));
        let start_of_period = || self.period.as_deref().and_then(length).map(|length| until.unwrap_or(now) - length);
        Period { since: self.since.map(|since| since.0).or_else(start_of_period).map(bounded), until }
    }

    pub fn filter(&self, db: &mut Db, project: ProjectId, now: Time) -> Result<Filter> {
        let tags = self.tag.0.iter().filter_map(|tag| tag.split_once(':'));
        let tags = tags.map(|(name, value)| (Facet::Tag(name.trim().to_owned()), value.trim().to_owned()));
        let named = [
            (Facet::Release, &self.release),
            (Facet::Browser, &self.browser),
            (Facet::BrowserVersion, &self.browser_version),
            (Facet::Os, &self.os),
            (Facet::Page, &self.page),
        ];
        Ok(Filter {
            period: self.period(now),
            environments: self.environment.as_deref().map(Environments::named).unwrap_or_default(),
            labels: named.into_iter().filter_map(|(facet, value)| Some((facet, value.clone()?))).chain(tags).collect(),
            user: self.user.as_deref().map(stored_user_ids).unwrap_or_default(),
            status: self.status.as_deref().map_or(Some(Status::Open), status_named),
            assignee: self.assignee.as_deref().map(|name| account_named(db, project, name)).transpose()?,
            level: self.level.as_deref().and_then(level_named),
            words: self.search.words.clone(),
            named: None,
            excluded: self.search.excluded.clone(),
        })
    }

    /// Where the period begins.
    pub fn start(&self) -> Time {
        self.period(Time::now()).since.unwrap_or_default()
    }

    /// The filter for ranking, which takes the group of a report whose id is searched for.
    pub fn filter_with_id(&self, db: &mut Db, project: ProjectId, now: Time) -> Result<Filter> {
        Ok(Filter { named: self.report(db, project)?.map(|found| found.group), ..self.filter(db, project, now)? })
    }

    pub fn rank(&self, db: &mut Db, project: ProjectId, rows: Range<usize>, now: Time) -> Result<Ranking> {
        let filter = self.filter_with_id(db, project, now)?;
        db.ranking(project, &filter, self.sort(), rows, now)
    }

    pub fn sort(&self) -> Sort {
        self.sort.unwrap_or(Sort::Count)
    }

    pub fn rows(&self) -> Range<usize> {
        let start = self.cursor.map_or(0, |cursor| cursor.0);
        start as usize..(start + self.limit.map_or(PAGE, |limit| limit.0)) as usize
    }
}

fn account_named(db: &mut Db, project: ProjectId, name: &str) -> Result<Option<AccountId>> {
    /// Someone who is not in this project has no groups in it.
    const OUTSIDER: AccountId = AccountId(0);
    Ok(match name.parse() {
        Ok(account) => Some(account),
        Err(_) if name == "none" => None,
        Err(_) => Some(member_named(&db.members_of(project)?, name).unwrap_or(OUTSIDER)),
    })
}
