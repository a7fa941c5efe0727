//! The one thread that writes, and the order in which it does things.

mod backlog;
mod job;
mod queue;
mod slice;
mod thread;
mod turns;

pub(crate) use backlog::Backlog;
pub(crate) use job::{Job, Task, Waiting};
pub(crate) use queue::Queue;
pub(crate) use slice::roll_up_all;
pub(crate) use thread::Writer;
