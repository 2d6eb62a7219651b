//! The one place where threads are started for a search. All have ended when it returns.

use std::sync::Mutex;
use std::thread;

use super::{Budget, lock};

/// What a thread takes before it has done anything: its stack, and a first stretch of heap.
const THREAD_BYTES: usize = 4 << 20;

/// Does `work` for each of `tasks` on a thread of its own, and meanwhile `own` on this one. `own` gets the tasks for
/// which the system or the budget had no thread. A panic on any thread goes on here, once all have ended.
pub(crate) fn launch<Task: Send, Done: Send, Own>(
    budget: &Budget,
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> Done + Sync,
    own: impl FnOnce(Vec<Task>) -> Own,
) -> (Own, Vec<Done>) {
    let slots: Vec<Mutex<Option<Task>>> = tasks.into_iter().map(|task| Mutex::new(Some(task))).collect();
    let take = |slot: &Mutex<Option<Task>>| lock(slot).take();
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for slot in &slots {
            // The first thread is always tried, since a caller may be unable to do without one.
            if !threads.is_empty() && !budget.has_room_for(threads.len() * THREAD_BYTES) {
                break;
            }
            match thread::Builder::new().spawn_scoped(scope, || take(slot).map(&work)) {
                Ok(thread) => threads.push(thread),
                Err(_) => break,
            }
        }
        let own = own(slots[threads.len()..].iter().filter_map(take).collect());
        let join = |thread: thread::ScopedJoinHandle<'_, _>| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        (own, threads.into_iter().filter_map(join).collect())
    })
}
