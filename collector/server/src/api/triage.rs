//! Changing groups.

use axum::Json;
use axum::http::StatusCode;
use garde::Validate;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;
use vitalfew_store::{Activity, Decision, FixedIn, RankedGroup, Status, Time};

use super::{GroupQuery, Routes};
use crate::auth::Triager;
use crate::limits::REPORT_COUNT;
use crate::problem::Result;
use crate::validate::rules::{between, filled, holds, one_to, short};
use crate::validate::{Moment, PathId, Text, Valid, Whole, present};

const MOST_AT_ONCE: usize = 1_000;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(change_group))
        .routes(routes!(change_groups))
        .routes(routes!(add_comment))
        .routes(routes!(merge_groups))
        .routes(routes!(split_group))
}

#[derive(Default, Deserialize, Serialize, Validate, ToSchema)]
#[serde(default, expecting = "an object")]
#[garde(allow_unvalidated)]
pub struct GroupChange {
    #[garde(custom(holds(self.status.is_some() || self.assignee.is_some(), "is required unless there is an assignee")))]
    status: Option<Status>,
    /// With `resolved`: the first release that has the fix, or `next`. The project's latest by default.
    #[garde(inner(custom(short)), custom(holds(self.release.is_none() || self.is(Status::Resolved), "goes only with the status resolved")))]
    release: Option<String>,
    /// With `snoozed`: when it reopens.
    #[garde(
        custom(holds(!self.is(Status::Snoozed) || self.until.is_some() || self.count.is_some(), "or count is required to snooze")),
        custom(holds(self.until.is_none() || self.is(Status::Snoozed), "goes only with the status snoozed")),
        custom(holds(self.until.is_none_or(|until| until.0 > Time::now()), "must be in the future"))
    )]
    until: Option<Moment>,
    /// With `snoozed`: after how many more errors it reopens.
    #[garde(custom(between(1, REPORT_COUNT)), custom(holds(self.count.is_none() || self.is(Status::Snoozed), "goes only with the status snoozed")))]
    count: Option<Whole>,
    /// A member's account id, or null for nobody.
    #[serde(deserialize_with = "present")]
    assignee: Option<Option<Whole>>,
}

impl GroupChange {
    fn is(&self, status: Status) -> bool {
        self.status == Some(status)
    }

    fn decision(&self) -> Option<Decision> {
        Some(match self.status? {
            Status::Open => Decision::Open,
            Status::Ignored => Decision::Ignore,
            Status::Snoozed => {
                Decision::Snooze { until: self.until.map(|until| until.0), more: self.count.map(|count| count.0) }
            }
            Status::Resolved => Decision::Resolve(match self.release.as_deref().map(str::trim) {
                None | Some("") => FixedIn::Latest,
                Some("next") => FixedIn::Next,
                Some(name) => FixedIn::Release(name.to_owned()),
            }),
        })
    }
}

/// Changes all the groups, or none.
pub async fn apply(triager: &Triager, groups: Vec<i64>, change: GroupChange) -> Result<()> {
    let (author, decision) = (triager.caller.name(), change.decision());
    let changed = triager.write(move |db, project| {
        for group in groups {
            if let Some(decision) = &decision {
                db.decide(project, group, decision, &author)?;
            }
            if let Some(assignee) = change.assignee {
                db.assign(project, group, assignee.map(|assignee| assignee.0), &author)?;
            }
        }
        Ok(())
    });
    changed.await
}

async fn ranked(triager: &Triager, id: i64) -> Result<Json<RankedGroup>> {
    let now = Time::now();
    triager
        .read(move |db, project| db.ranked_group(project, id, &GroupQuery::default().filter(now), now))
        .await
        .map(Json)
}

/// Resolve, ignore, snooze, reopen or assign a group
#[utoipa::path(patch, path = "/projects/{slug}/groups/{id}", tag = "triage", request_body = GroupChange,
    responses((status = 200, body = RankedGroup)))]
async fn change_group(
    triager: Triager,
    PathId(id): PathId,
    Valid(change): Valid<GroupChange>,
) -> Result<Json<RankedGroup>> {
    apply(&triager, vec![id], change).await?;
    ranked(&triager, id).await
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct BulkChange {
    #[garde(custom(one_to(MOST_AT_ONCE)))]
    groups: Vec<Whole>,
    #[garde(dive)]
    change: GroupChange,
}

#[derive(Serialize, ToSchema)]
struct Changed {
    changed: usize,
}

fn numbers(ids: &[Whole]) -> Vec<i64> {
    ids.iter().map(|id| id.0).collect()
}

/// Make one change to many groups
#[utoipa::path(patch, path = "/projects/{slug}/groups", tag = "triage", request_body = BulkChange,
    responses((status = 200, body = Changed)))]
async fn change_groups(triager: Triager, Valid(bulk): Valid<BulkChange>) -> Result<Json<Changed>> {
    apply(&triager, numbers(&bulk.groups), bulk.change).await?;
    Ok(Json(Changed { changed: bulk.groups.len() }))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct NewComment {
    #[garde(custom(filled(10_000)))]
    #[schema(required)]
    text: String,
}

/// Comment on a group
#[utoipa::path(post, path = "/projects/{slug}/groups/{id}/comments", tag = "triage", request_body = NewComment,
    responses((status = 201, body = Activity)))]
async fn add_comment(
    triager: Triager,
    PathId(id): PathId,
    Valid(new): Valid<NewComment>,
) -> Result<(StatusCode, Json<Activity>)> {
    let author = triager.caller.name();
    Ok((
        StatusCode::CREATED,
        Json(triager.write(move |db, project| db.comment(project, id, &author, new.text.trim())).await?),
    ))
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct Merge {
    #[garde(custom(one_to(MOST_AT_ONCE)))]
    groups: Vec<Whole>,
}

/// Merge other groups into this one; their ids go on leading to it
#[utoipa::path(post, path = "/projects/{slug}/groups/{id}/merge", tag = "triage", request_body = Merge,
    responses((status = 200, body = RankedGroup)))]
async fn merge_groups(triager: Triager, PathId(id): PathId, Valid(merge): Valid<Merge>) -> Result<Json<RankedGroup>> {
    let author = triager.caller.name();
    let group = triager.write(move |db, project| db.merge(project, id, &numbers(&merge.groups), &author)).await?;
    ranked(&triager, group.id).await
}

#[derive(Default, Deserialize, Validate, ToSchema)]
#[serde(default)]
struct Split {
    #[garde(custom(one_to(MOST_AT_ONCE)), inner(custom(variant_id)))]
    variants: Vec<Text>,
}

fn variant_id(id: &Text, (): &()) -> garde::Result {
    crate::validate::rules::check(id.0.parse::<i64>().is_ok(), "must be a variant's id")
}

/// Move some of a group's variants to a new group
#[utoipa::path(post, path = "/projects/{slug}/groups/{id}/split", tag = "triage", request_body = Split,
    responses((status = 201, body = RankedGroup)))]
async fn split_group(
    triager: Triager,
    PathId(id): PathId,
    Valid(split): Valid<Split>,
) -> Result<(StatusCode, Json<RankedGroup>)> {
    let (author, variants) =
        (triager.caller.name(), Vec::from_iter(split.variants.iter().filter_map(|id| id.0.parse().ok())));
    let group = triager.write(move |db, project| db.split(project, id, &variants, &author)).await?;
    Ok((StatusCode::CREATED, ranked(&triager, group.id).await?))
}
