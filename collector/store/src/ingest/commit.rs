//! The transaction that stands between a report and its acknowledgement. Unless a variant is new, it only appends.

use std::borrow::Cow;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::submission::Entry;
use super::{Accepted, Packer, REPORTS_PER_BATCH, Receipt, Submission, Visit};
use crate::groups::OVERFLOW_VARIANT;
use crate::sql::{Db, values};
use crate::{Error, NoveltyLimits, Result, Time};

/// One row of `pending`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Pending<'a> {
    /// Each with its report's number.
    pub reports: Vec<(i64, Cow<'a, Entry>)>,
    pub visits: Vec<Visit>,
    pub duplicates: i64,
}

impl Db {
    /// Stores submissions, which are sorted by project so that collectors take locks in one order.
    pub(crate) fn ingest(
        &mut self,
        submissions: &[&Submission],
        limits: NoveltyLimits,
        packer: &mut Packer,
    ) -> Result<Vec<Receipt>> {
        let mut receipts = Vec::with_capacity(submissions.len());
        for of_project in submissions.chunk_by(|a, b| a.project == b.project) {
            receipts.extend(self.ingest_project(of_project, limits, packer)?);
        }
        Ok(receipts)
    }

    fn ingest_project(
        &mut self,
        submissions: &[&Submission],
        limits: NoveltyLimits,
        packer: &mut Packer,
    ) -> Result<Vec<Receipt>> {
        let (project, now) = (submissions[0].project, Time::now());
        let visits: Vec<_> = submissions.iter().flat_map(|one| &one.visits).map(|one| (one, one.claims())).collect();
        let report_ids = submissions.iter().flat_map(|one| &one.reports).filter_map(|report| report.id);
        let visit_ids = visits.iter().flat_map(|(_, claims)| claims).flatten().copied();
        let ids = Vec::from_iter(report_ids.chain(visit_ids).collect::<HashSet<i64>>());
        let mut unused = HashSet::from_iter(self.backend.claim_ids(project, &ids, now.day())?);
        let mut is_fresh = |id: Option<i64>| id.is_none_or(|id| unused.remove(&id));

        let mut pending = Pending::default();
        for (visit, [start, error]) in visits {
            let [started, errored] = [(start, visit.started), (error, visit.errored)]
                .map(|(claim, news)| if is_fresh(claim) { news } else { 0 });
            if started + errored > 0 {
                pending.visits.push(Visit { started, errored, ..visit.clone() });
            }
        }
        let mut fresh: Vec<&Accepted> = Vec::new();
        let mut receipts = Vec::with_capacity(submissions.len());
        for submission in submissions {
            let before = fresh.len();
            fresh.extend(submission.reports.iter().filter(|report| is_fresh(report.id)));
            let stored = fresh.len() - before;
            receipts.push(Receipt { stored, duplicates: submission.reports.len() - stored, ..Receipt::default() });
        }
        pending.duplicates = receipts.iter().map(|receipt| receipt.duplicates as i64).sum();

        // A resent id may come with other text, and must not leave an empty group behind.
        let wanted: HashSet<i64> = fresh.iter().map(|report| report.entry.variant).collect();
        let offered = submissions.iter().flat_map(|one| &one.variants).filter(|variant| wanted.contains(&variant.id));
        let refused = self.add_variants(project, offered.collect(), limits, now)?;
        for (submission, receipt) in submissions.iter().zip(&mut receipts) {
            let offered = submission.variants.iter().map(|variant| variant.id);
            receipt.known_variants = offered.filter(|id| wanted.contains(id) && !refused.contains(id)).collect();
        }

        for reports in fresh.chunks(REPORTS_PER_BATCH as usize) {
            let payload = packer.pack(reports.iter().map(|report| report.payload.as_slice()))?;
            let sql = "INSERT INTO batches (project, payload) VALUES ($1, $2) RETURNING id";
            let batch: i64 = self.one(sql, &values![project, payload])?;
            for (number, report) in (batch * REPORTS_PER_BATCH..).zip(reports) {
                let mut entry = Cow::Borrowed(&report.entry);
                if refused.contains(&entry.variant) {
                    entry.to_mut().variant = OVERFLOW_VARIANT;
                }
                pending.reports.push((number, entry));
            }
        }
        let entries = postcard::to_stdvec(&pending).map_err(Error::internal)?;
        self.execute("INSERT INTO pending (project, entries) VALUES ($1, $2)", &values![project, entries])?;
        Ok(receipts)
    }
}
