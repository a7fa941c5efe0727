//! The room that reports take while they wait for the writer. Beyond it they are shed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::id::ProjectId;

/// Once this much is waiting, only projects with little of it may add more, so that a flood sheds its own reports.
const SHARED_BYTES: usize = 16 << 20;
const OWN_BYTES: usize = 1 << 20;
const MOST_BYTES: usize = 24 << 20;

#[derive(Default)]
struct Taken {
    all: usize,
    by_project: HashMap<ProjectId, usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Queue(Arc<Mutex<Taken>>);

/// Gives its bytes back when it is dropped.
pub(crate) struct Room {
    queue: Queue,
    project: ProjectId,
    bytes: usize,
}

impl Queue {
    fn taken(&self) -> MutexGuard<'_, Taken> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn bytes(&self) -> usize {
        self.taken().all
    }

    pub fn enter(&self, project: ProjectId, bytes: usize) -> Result<Room> {
        let (bytes, Taken { all, by_project }) = (bytes.min(SHARED_BYTES), &mut *self.taken());
        let own = by_project.entry(project).or_default();
        if *all + bytes > if *own + bytes <= OWN_BYTES { MOST_BYTES } else { SHARED_BYTES } {
            return Err(Error::Overloaded);
        }
        (*all, *own) = (*all + bytes, *own + bytes);
        Ok(Room { queue: self.clone(), project, bytes })
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        let mut taken = self.queue.taken();
        taken.all -= self.bytes;
        taken.by_project.entry(self.project).and_modify(|own| *own -= self.bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_leaves_room_for_its_neighbours() {
        let (queue, flood, neighbour) = (Queue::default(), ProjectId(1), ProjectId(2));
        let waiting: Vec<Room> = std::iter::from_fn(|| queue.enter(flood, 4_096).ok()).collect();
        assert_eq!(queue.bytes(), SHARED_BYTES);
        assert!(queue.enter(neighbour, 4_096).is_ok());
        drop(waiting);
        assert_eq!(queue.bytes(), 0);
    }
}
