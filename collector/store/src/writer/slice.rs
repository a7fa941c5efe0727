//! Work for several projects in one short transaction, so that they share its wait for the disk.

use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::sql::{Access, Db};

/// The most projects that are offered to one slice.
pub(super) const PROJECTS_PER_SLICE: usize = 32;
/// After this long no further project is begun, since reports are waiting for their commit.
const SLICE: Duration = Duration::from_millis(20);

/// Works on the first few of `items`, and returns the outcome for each of those.
///
/// The items must be sorted by project, so that collectors take their locks in one order.
pub(super) fn in_slice<I, T>(db: &mut Db, items: &[I], work: impl Fn(&mut Db, &I) -> Result<T>) -> Vec<Result<T>> {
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
        // One project may be at fault; the others must not fail with it.
        Err(Error::Internal(_) | Error::Damaged(_)) if begun > 1 => {
            items[..begun].iter().map(|item| db.transaction(Access::Write, |db| work(db, item))).collect()
        }
        // A fault of the database would meet the others too.
        Err(error @ Error::Unavailable(_)) => items.iter().map(|_| Err(error.clone())).collect(),
        Err(error) => items.iter().take(begun.max(1)).map(|_| Err(error.clone())).collect(),
    }
}
