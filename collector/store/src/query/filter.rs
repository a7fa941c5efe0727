//! Turns a filter into SQL. What a person typed only ever becomes a parameter.

use std::ops::Range;

use super::{Period, Span};
use crate::hash::user_key;
use crate::ingest::IN_ANY_ERA;
use crate::sql::{Db, FromRow, Value};
use crate::{Facet, HOUR, Result, Status, Time};

#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub period: Period,
    pub release: Option<String>,
    pub environment: Option<String>,
    pub browser: Option<String>,
    pub page: Option<String>,
    pub tags: Vec<(String, String)>,
    pub user: Option<String>,
    /// Any status if none.
    pub status: Option<Status>,
    pub assignee: Option<i64>,
    /// Words that must each be in the title or the culprit.
    pub text: Option<String>,
}

/// Conditions, and the parameters that they number. `$1` is the project.
pub(super) struct Conditions<'a> {
    pub sql: String,
    pub parameters: Vec<Value<'a>>,
}

impl<'a> Conditions<'a> {
    fn new(sql: &str, project: i64) -> Self {
        Self { sql: sql.to_owned(), parameters: vec![project.into()] }
    }

    /// Adds a condition in which `?` stands for the value.
    pub fn and(&mut self, condition: &str, value: impl Into<Value<'a>>) {
        let placeholder = self.bind(value);
        self.sql += &format!(" AND {}", condition.replace('?', &placeholder));
    }

    pub fn bind(&mut self, value: impl Into<Value<'a>>) -> String {
        self.parameters.push(value.into());
        format!("${}", self.parameters.len())
    }
}

/// Which rows of a roll-up to read.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub project: i64,
    pub filter: &'a Filter,
    /// Only these groups' rows.
    pub groups: Option<&'a [i64]>,
    pub now: Time,
}

impl Filter {
    fn facets(&self) -> impl Iterator<Item = (String, &String)> {
        let fixed =
            [(Facet::Environment, &self.environment), (Facet::Browser, &self.browser), (Facet::Page, &self.page)];
        let fixed = fixed.into_iter().filter_map(|(facet, value)| Some((facet.to_string(), value.as_ref()?)));
        fixed.chain(self.tags.iter().map(|(name, value)| (Facet::of_tag(name), value)))
    }

    /// Whether it takes only some of a group's reports.
    pub(super) fn narrows_reports(&self) -> bool {
        !self.period.is_all_time() || self.release.is_some() || self.user.is_some() || self.facets().next().is_some()
    }

    /// Whether the reports that it takes are bound to agree in a facet.
    pub(super) fn fixes(&self, facet: Facet) -> bool {
        let named = if facet == Facet::Release {
            self.release.is_some()
        } else {
            self.facets().any(|(name, _)| name == facet.word())
        };
        named || self.user.is_some()
    }

    pub(super) fn during(&self, period: Period) -> Self {
        Self { period, ..self.clone() }
    }

    /// The conditions on `groups`.
    pub(super) fn on_groups(&self, project: i64) -> Conditions<'_> {
        let mut conditions = Conditions::new("project = $1 AND count > 0", project);
        if let Some(status) = self.status {
            conditions.and("status = ?", status);
        }
        if let Some(assignee) = self.assignee {
            conditions.and("assignee = ?", assignee);
        }
        // SQLite would end a pattern at a NUL.
        for word in self.text.iter().flat_map(|text| text.split('\0')).flat_map(str::split_whitespace) {
            let pattern = format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
            conditions.and("(title ILIKE ? ESCAPE '!' OR culprit ILIKE ? ESCAPE '!')", pattern);
        }
        conditions
    }
}

impl<'a> Scope<'a> {
    /// `FROM` and `WHERE` over `table` as `c` and its variants as `v`, without the period.
    pub fn rows(self, table: &str) -> Conditions<'a> {
        // SQLite joins in the order written when told CROSS, and knows too little to choose it.
        let by_variant = self.filter.user.is_none() && (self.groups.is_some() || self.filter.release.is_some());
        let tables = if by_variant {
            format!("variants v CROSS JOIN {table} c")
        } else {
            format!("{table} c CROSS JOIN variants v")
        };
        let joined = format!("FROM {tables} WHERE c.project = $1 AND v.project = $1 AND v.id = c.variant");
        let mut conditions = Conditions::new(&joined, self.project);
        if let Some(groups) = self.groups {
            conditions.and("v.group_id = ANY(?)", groups);
        }
        if let Some(release) = &self.filter.release {
            // A group has fewer variants than a release: `||` keeps SQLite off the release's index.
            conditions.and(if self.groups.is_some() { "v.release || '' = ?" } else { "v.release = ?" }, release);
        }
        if let Some(user) = &self.filter.user {
            conditions.and(&format!("c.{IN_ANY_ERA} AND c.user_hash = ?"), user_key(user));
        }
        for (name, value) in self.filter.facets() {
            let name = conditions.bind(name);
            let slices = format!("SELECT slice FROM slice_facets WHERE project = $1 AND name = {name} AND value = ?");
            conditions.and(&format!("c.slice + 0 IN ({slices})"), value);
        }
        conditions
    }

    pub fn reports_in(self, hours: Range<i64>) -> Conditions<'a> {
        let mut conditions = self.rows("reports");
        conditions.and("c.time >= ?", hours.start * HOUR);
        conditions.and("c.time < ?", hours.end * HOUR);
        conditions
    }

    pub fn buckets_in(self, table: &str, span: Span, hours: Range<i64>) -> Conditions<'a> {
        // Listed buckets let the key be searched by variant too. Days long past are too many to list.
        const LISTED: i64 = 1_200;
        let mut conditions = self.rows(table);
        conditions.and("c.span = ?", span);
        let step = (span as i64).max(1);
        let first_listed = hours.start.max(hours.end - LISTED * step);
        if first_listed == hours.start {
            conditions.and("c.bucket = ANY(?)", Vec::from_iter(hours.step_by(step as usize)));
        } else {
            conditions.and("c.bucket >= ?", hours.start);
            conditions.and("c.bucket < ?", hours.end);
        }
        conditions
    }

    /// The sets of rows, each with a `count`, that together make up the filter's period.
    pub fn counted(self) -> Vec<Conditions<'a>> {
        if self.filter.user.is_some() {
            return vec![self.reports_in(self.filter.period.hours(self.now))];
        }
        self.filter
            .period
            .buckets(self.now)
            .into_iter()
            .map(|(span, run)| self.buckets_in("counts", span, run))
            .collect()
    }
}

impl Db {
    /// Sums the counts in `rows` by the columns in `key`.
    pub(super) fn sum_by<T: FromRow>(&mut self, key: &str, rows: &Conditions, each: impl FnMut(T)) -> Result<()> {
        let sql = format!("SELECT {key}, CAST(SUM(c.count) AS BIGINT) {} GROUP BY {key}", rows.sql);
        self.each(&sql, &rows.parameters, each)
    }
}
