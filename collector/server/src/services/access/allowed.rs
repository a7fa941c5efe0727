//! Proof that a caller has a right in a project, and the way to that project's data.

use std::sync::Arc;

use vitalfew_store::{AccountId, Db, ProjectId, Result, Right, Store};

use super::caller::Caller;
use super::error::AccessError;
use crate::basics::fresh::read_fresh;
use crate::services::projects::LiveProject;

pub type Reader = Allowed<{ Right::Read as usize }>;
pub type Triager = Allowed<{ Right::Triage as usize }>;
pub type Uploader = Allowed<{ Right::Upload as usize }>;
pub type Manager = Allowed<{ Right::Manage as usize }>;

/// A caller who has a right in a project.
pub struct Allowed<const RIGHT: usize> {
    pub(super) store: Store,
    pub project: Arc<LiveProject>,
    pub caller: Caller,
    /// Under a flood of reports, `read` gives figures two seconds old and does not wait.
    pub may_lag: bool,
}

impl<const RIGHT: usize> Allowed<RIGHT> {
    pub fn require(&self, right: Right) -> Result<(), AccessError> {
        if self.caller.rights(self.project.id).contains(&right) { Ok(()) } else { Err(AccessError::Lacks(right)) }
    }

    /// A member sees and revokes only their own tokens. Whoever manages is limited to nobody's.
    pub fn tokens_limited_to(&self) -> Result<Option<AccountId>, AccessError> {
        match self.require(Right::Manage) {
            Ok(()) => Ok(None),
            Err(lack) => self.caller.account().map(Some).ok_or(lack),
        }
    }

    /// Reads the project's data, with every report acknowledged so far.
    pub async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db, ProjectId) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let project = self.project.id;
        if self.may_lag && self.store.is_busy(project) {
            return self.store.read(move |db| work(db, project)).await;
        }
        read_fresh(&self.store, project, move |db| work(db, project)).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db, ProjectId) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let project = self.project.id;
        self.store.write(move |db| work(db, project)).await
    }
}
