//! Work for several projects in one short transaction, so that they share its wait for the disk.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::id::ProjectId;
use crate::sql::{Access, Db};

/// The most projects that one slice takes.
pub(super) const PROJECTS_PER_SLICE: usize = 32;
/// After this long no further project is begun, since reports are waiting for their commit.
const SLICE: Duration = Duration::from_millis(20);

/// Works on the first of those waiting, and on others while there is time. They leave the queue, with their outcomes.
pub(super) fn in_slice<I, T>(
    db: &mut Db,
    waiting: &mut VecDeque<I>,
    project_of: impl Fn(&I) -> ProjectId,
    work: impl Fn(&mut Db, &I) -> Result<T>,
) -> Vec<(I, Result<T>)> {
    let places = lock_order(waiting.iter().take(PROJECTS_PER_SLICE).map(project_of).collect());
    if places.is_empty() {
        return Vec::new();
    }
    let outcomes = attempt(db, &Vec::from_iter(places.iter().map(|place| &waiting[*place])), work);
    let last_first = BTreeMap::from_iter(places.into_iter().zip(outcomes)).into_iter().rev();
    let mut done = Vec::from_iter(last_first.filter_map(|(place, outcome)| Some((waiting.remove(place)?, outcome))));
    done.reverse();
    done
}

/// Rolls up every project, whichever collector received its reports. One that fails keeps no other waiting.
pub(crate) fn roll_up_all(db: &mut Db) -> Result<()> {
    let (mut waiting, mut whole) = (VecDeque::from(db.transaction(Access::Read, Db::pending_projects)?), Ok(()));
    while !waiting.is_empty() {
        for (_, outcome) in in_slice(db, &mut waiting, |project| *project, |db, project| db.roll_up(*project)) {
            if let Err(Error::Unavailable(_)) = outcome {
                return outcome;
            }
            whole = whole.and(outcome);
        }
    }
    whole
}

/// The places of the first project and of those that may follow it. Collectors must all lock projects in rising order.
fn lock_order(projects: Vec<ProjectId>) -> Vec<usize> {
    let mut places = Vec::from_iter((0..projects.len()).filter(|place| projects[*place] >= projects[0]));
    places.sort_by_key(|place| projects[*place]);
    places
}

/// The outcomes for as many of the first items as there was time for.
fn attempt<I, T>(db: &mut Db, items: &[&I], work: impl Fn(&mut Db, &I) -> Result<T>) -> Vec<Result<T>> {
    let (started, mut begun) = (Instant::now(), 0);
    let together: Result<Vec<T>> = db.transaction(Access::Write, |db| {
        let mut done = Vec::new();
        while let Some(item) = items.get(begun).filter(|_| begun == 0 || started.elapsed() < SLICE) {
            begun += 1;
            done.push(work(db, item)?);
        }
        Ok(done)
    });
    match together {
        Ok(done) => done.into_iter().map(Ok).collect(),
        // It would fail the others too.
        Err(error @ Error::Unavailable(_)) => items.iter().map(|_| Err(error.clone())).collect(),
        // One project may be at fault; the others must not fail with it.
        Err(_) if begun > 1 => {
            items[..begun].iter().map(|item| db.transaction(Access::Write, |db| work(db, item))).collect()
        }
        Err(error) => vec![Err(error)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sql::Location;

    fn database(folder: &tempfile::TempDir) -> Db {
        Db::connect(&Location::Sqlite(folder.path().join("test.db")), Access::Write, Default::default()).unwrap()
    }

    #[test]
    fn slow_projects_are_served_in_the_order_that_they_came() {
        let (folder, mut waiting) = (tempfile::tempdir().unwrap(), VecDeque::from([2, 1, 4, 3]));
        let (mut db, mut served) = (database(&folder), Vec::new());
        let slow = |_: &mut Db, _: &i64| {
            std::thread::sleep(SLICE);
            Ok(())
        };
        while !waiting.is_empty() {
            served.extend(in_slice(&mut db, &mut waiting, |id| ProjectId(*id), slow).into_iter().map(|(id, _)| id));
        }
        assert_eq!(served, [2, 1, 4, 3]);
        assert_eq!(lock_order([2, 1, 4, 3].map(ProjectId).into()), [0, 3, 2]);
    }

    #[test]
    fn a_project_at_fault_fails_alone() {
        let (folder, mut waiting) = (tempfile::tempdir().unwrap(), VecDeque::from([1, 2, 3]));
        let (mut db, mut outcomes) = (database(&folder), Vec::new());
        let work = |_: &mut Db, id: &i64| if *id == 2 { Err(Error::internal("broken")) } else { Ok(()) };
        while !waiting.is_empty() {
            outcomes.extend(in_slice(&mut db, &mut waiting, |id| ProjectId(*id), work));
        }
        assert_eq!(
            Vec::from_iter(outcomes.iter().map(|(id, one)| (*id, one.is_ok()))),
            [(1, true), (2, false), (3, true)]
        );
    }
}
