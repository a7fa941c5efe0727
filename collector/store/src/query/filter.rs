use vitalfew_grouping::Level;

use super::period::Period;
use crate::environments::Environments;
use crate::groups::Status;
use crate::id::{AccountId, GroupId};
use crate::ledger::Facet;

/// Which groups to rank, and which of their reports to count. The default takes all.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub period: Period,
    pub environments: Environments,
    /// Values that a report must all have: a release, browser, system, page or tag.
    pub labels: Vec<(Facet, String)>,
    /// The ids under which one user may be stored.
    pub user: Vec<String>,
    /// Any status if none.
    pub status: Option<Status>,
    /// `Some(None)` takes the groups that nobody has.
    pub assignee: Option<Option<AccountId>>,
    /// The least level of a group.
    pub level: Option<Level>,
    /// Words or phrases that must each be in the title or the culprit, in any case.
    pub words: Vec<String>,
    /// A group that is taken whatever the words, as they are the id of one of its reports.
    pub named: Option<GroupId>,
    /// Words or phrases that must be in neither.
    pub excluded: Vec<String>,
}

impl Filter {
    /// Whether the reports that it takes are bound to agree in a facet.
    pub(super) fn fixes(&self, facet: &Facet) -> bool {
        let implies = |own: &Facet| own == facet || (own, facet) == (&Facet::BrowserVersion, &Facet::Browser);
        let is_named = self.labels.iter().any(|(own, _)| implies(own));
        is_named || !self.user.is_empty() || *facet == Facet::Environment && !self.environments.is_all()
    }
}
