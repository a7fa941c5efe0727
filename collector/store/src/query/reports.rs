//! Single reports: a group's latest, stepping through them, and one user's.

use vitalfew_grouping::Report;

use crate::hash::user_key;
use crate::ingest::IN_ANY_ERA;
use crate::sql::{Db, values};
use crate::{Error, Result};

#[derive(Debug)]
pub struct StoredReport {
    /// Grows in the order of arrival.
    pub number: i64,
    pub group: i64,
    pub report: Report,
}

#[derive(Clone, Copy)]
pub enum Step {
    Older,
    Newer,
}

impl Db {
    /// The numbers of a group's reports next to `from`, nearest first.
    pub fn report_numbers(&mut self, project: i64, group: i64, step: Step, from: i64, limit: i64) -> Result<Vec<i64>> {
        let (beyond, nearest, order, near_end, far_end) = match step {
            Step::Older => ("<", "MAX", "DESC", "last_number", "first_number"),
            Step::Newer => (">", "MIN", "ASC", "first_number", "last_number"),
        };
        // Each era listed has a report to give, but for the one that `from` is in and those that overlap it.
        let eras = format!(
            "SELECT id, {near_end} FROM eras e WHERE project = $1 AND {far_end} {beyond} $3
             AND EXISTS (SELECT 1 FROM variants v CROSS JOIN reports r WHERE v.project = $1 AND v.group_id = $2
                         AND r.project = $1 AND r.era = e.id AND r.variant = v.id)
             ORDER BY id {order} LIMIT CAST($4 AS BIGINT) + 2"
        );
        let within = format!("FROM reports WHERE project = $1 AND number {beyond} $3 AND era = $5");
        // The nearest reports can only be in the variants whose own nearest report is among the nearest.
        let variants = format!(
            "SELECT id FROM (SELECT id, (SELECT {nearest}(number) {within} AND variant = v.id) AS nearest
                             FROM variants v WHERE project = $1 AND group_id = $2) found
             WHERE nearest IS NOT NULL ORDER BY nearest {order} LIMIT $4"
        );
        let of_variant = format!("SELECT number {within} AND variant = $2 ORDER BY number {order} LIMIT $4");
        let mut numbers: Vec<i64> = Vec::new();
        for (era, edge) in self.all::<(i64, i64)>(&eras, &values![project, group, from, limit])? {
            // With several collectors, eras overlap a little.
            let is_farther = |last: &i64| if matches!(step, Step::Older) { edge < *last } else { edge > *last };
            if numbers.get(limit as usize - 1).is_some_and(is_farther) {
                break;
            }
            for variant in self.all::<i64>(&variants, &values![project, group, from, limit, era])? {
                numbers.extend(self.all::<i64>(&of_variant, &values![project, variant, from, limit, era])?);
            }
            numbers.sort_by_key(|number| number.abs_diff(from));
            numbers.truncate(limit as usize);
        }
        Ok(numbers)
    }

    /// A group's reports before the number `before`, latest first.
    pub fn group_reports(&mut self, project: i64, group: i64, before: i64, limit: i64) -> Result<Vec<StoredReport>> {
        let numbers = self.report_numbers(project, group, Step::Older, before, limit)?;
        self.stored_reports(project, numbers.into_iter().map(|number| (number, group)).collect())
    }

    pub fn report(&mut self, project: i64, number: i64) -> Result<StoredReport> {
        let sql = "SELECT r.number, v.group_id FROM reports r JOIN variants v ON v.project = $1 AND v.id = r.variant
                   WHERE r.project = $1 AND r.number = $2";
        let found = self.all(sql, &values![project, number])?;
        self.stored_reports(project, found)?.pop().ok_or(Error::NotFound("report"))
    }

    /// A user's reports before the number `before`, latest first.
    pub fn user_reports(&mut self, project: i64, user: &str, before: i64, limit: i64) -> Result<Vec<StoredReport>> {
        // `+ 0` keeps the planner from walking every report in order.
        let sql = format!(
            "SELECT number, (SELECT group_id FROM variants WHERE project = $1 AND id = variant) FROM reports
             WHERE project = $1 AND {IN_ANY_ERA} AND user_hash = $2 AND number + 0 < $3 ORDER BY number + 0 DESC LIMIT $4"
        );
        let found = self.all(&sql, &values![project, user_key(user), before, limit])?;
        self.stored_reports(project, found)
    }

    fn stored_reports(&mut self, project: i64, found: Vec<(i64, i64)>) -> Result<Vec<StoredReport>> {
        let reports = self.load_reports(project, &found.iter().map(|(number, _)| *number).collect::<Vec<_>>())?;
        Ok(found
            .into_iter()
            .zip(reports)
            .map(|((number, group), report)| StoredReport { number, group, report })
            .collect())
    }
}
