use serde::Serialize;
use utoipa::ToSchema;
use vitalfew_grouping::{Evidence, Fault, Identity};

use crate::sql::{Db, Json, struct_row, values, words};
use crate::{Error, Result, Time};

words! {
    Status {
        Open = "open",
        Resolved = "resolved",
        Ignored = "ignored",
        Snoozed = "snoozed",
    }
}

/// What a group is, whatever the filter.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Group {
    pub id: i64,
    pub title: String,
    /// The function and file where it is thrown.
    pub culprit: String,
    /// Why these reports are together.
    pub reason: String,
    pub status: Status,
    pub regressed: bool,
    /// Occurrences over all time, without any filter.
    pub total: i64,
    pub first_seen: Time,
    pub last_seen: Time,
    /// While it is resolved, reports from releases before this one do not reopen it.
    pub resolved_in: Option<String>,
    /// Nor do reports from that release itself.
    pub resolved_after: bool,
    pub snooze_until: Option<Time>,
    /// The total at which a snooze ends.
    pub snooze_count: Option<i64>,
    /// An account's id.
    pub assignee: Option<i64>,
    pub assignee_name: Option<String>,
}

pub(crate) const GROUP_COLUMNS: &str = "id, title, culprit, reason, status, regressed, count, COALESCE(first_seen, 0),
    COALESCE(last_seen, 0), resolved_in, resolved_after, snooze_until, snooze_count, assignee,
    (SELECT name FROM accounts WHERE accounts.id = assignee)";

struct_row!(Group {
    id,
    title,
    culprit,
    reason,
    status,
    regressed,
    total,
    first_seen,
    last_seen,
    resolved_in,
    resolved_after,
    snooze_until,
    snooze_count,
    assignee,
    assignee_name,
});

/// One exact way in which a group's bug shows itself.
#[derive(Debug, Serialize, ToSchema)]
pub struct Variant {
    /// A number, as text because it has 64 bits.
    pub id: String,
    pub title: String,
    pub culprit: String,
    pub release: Option<String>,
    pub fingerprint: String,
    #[schema(value_type = String)]
    pub evidence: Evidence,
    pub count: i64,
    /// A person put it in this group.
    pub pinned: bool,
}

impl Db {
    /// The group with this id, or the one that it was merged into.
    pub fn group(&mut self, project: i64, id: i64) -> Result<Group> {
        let sql = format!(
            "SELECT {GROUP_COLUMNS} FROM groups WHERE project = $1
             AND id = (SELECT COALESCE(merged_into, id) FROM groups WHERE project = $1 AND id = $2)"
        );
        self.first(&sql, &values![project, id])?.ok_or(Error::NotFound("group"))
    }

    pub fn has_groups(&mut self, project: i64) -> Result<bool> {
        Ok(self.first::<i64>("SELECT 1 FROM groups WHERE project = $1 LIMIT 1", &values![project])?.is_some())
    }

    /// A group's most common variants.
    pub fn variants(&mut self, project: i64, group: i64, limit: i64) -> Result<Vec<Variant>> {
        let sql = "SELECT v.id, v.count, v.pinned, d.identity, d.fault
                   FROM (SELECT id, count, pinned FROM variants WHERE project = $1 AND group_id = $2
                         ORDER BY count DESC, id LIMIT $3) v
                   JOIN variant_details d ON d.project = $1 AND d.id = v.id ORDER BY v.count DESC, v.id";
        type Row = (i64, i64, bool, Json<Identity>, Json<Fault>);
        let rows: Vec<Row> = self.all(sql, &values![project, group, limit])?;
        let variants = rows.into_iter().map(|(id, count, pinned, Json(identity), Json(fault))| Variant {
            id: id.to_string(),
            title: vitalfew_grouping::title(&fault),
            culprit: identity.culprit,
            release: fault.release,
            fingerprint: identity.fingerprint,
            evidence: identity.evidence,
            count,
            pinned,
        });
        Ok(variants.collect())
    }

    /// The fault of a group's latest variant, which outlives its reports.
    pub fn latest_fault(&mut self, project: i64, group: i64) -> Result<Fault> {
        let latest = "SELECT id FROM variants WHERE project = $1 AND group_id = $2
                      ORDER BY COALESCE(last_seen, 0) DESC LIMIT 1";
        let variant = self.one(latest, &values![project, group])?;
        self.fault(project, variant)
    }

    pub(super) fn fault(&mut self, project: i64, variant: i64) -> Result<Fault> {
        let sql = "SELECT fault FROM variant_details WHERE project = $1 AND id = $2";
        Ok(self.one::<Json<Fault>>(sql, &values![project, variant])?.0)
    }

    pub(crate) fn variant_ids(&mut self, project: i64, groups: &[i64]) -> Result<Vec<i64>> {
        self.all("SELECT id FROM variants WHERE project = $1 AND group_id = ANY($2)", &values![project, groups])
    }
}
