//! Reports the progress of long tasks to a callback, and lets another thread stop them. The library prints nothing.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Result};

/// How far a long task has got. See [`with_progress`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done, for display: `Tracing shadow rays`. The wording may change between versions.
    pub task: &'a str,
    /// Units of work done. It is 0 in a task's first report and `total` in its last, even if the task fails, and
    /// rises strictly in between.
    pub done: u64,
    /// Units of work in the whole task, at least 1.
    pub total: u64,
}

type ProgressCallback = Arc<dyn Fn(Progress) + Send + Sync>;

thread_local! {
    /// That of the innermost [`with_progress`] on this thread.
    static CALLBACK: RefCell<Option<ProgressCallback>> = const { RefCell::new(None) };
    /// That of the work that this thread is doing, if it can be stopped.
    static STOP: RefCell<Option<StopSignal>> = const { RefCell::new(None) };
}

/// Runs `work`, and passes to `callback` the progress of every long task that it starts on this thread: reading a
/// model, ray tracing and timing.
///
/// The callback may be called from a worker thread, and should return quickly. Tasks can nest, and the inner one then
/// ends first.
///
/// ```
/// use shadowlab::{Profile, Progress, Renderer, Scene, Shot, Spec, with_progress};
///
/// let renderer = Renderer::new(Profile::Auto)?;
/// let show = |progress: Progress| eprint!("\r{}: {}%", progress.task, 100 * progress.done / progress.total);
/// let score = with_progress(show, || renderer.score(&Scene::default(), &Spec::default(), &Shot::sized(64, 36)))?;
/// # Ok::<(), shadowlab::Error>(())
/// ```
pub fn with_progress<T>(callback: impl Fn(Progress) + Send + Sync + 'static, work: impl FnOnce() -> T) -> T {
    /// Puts the outer callback back, on a panic too.
    struct OuterCallback(Option<ProgressCallback>);

    impl Drop for OuterCallback {
        fn drop(&mut self) {
            CALLBACK.set(self.0.take());
        }
    }

    let _outer = OuterCallback(CALLBACK.replace(Some(Arc::new(callback))));
    work()
}

/// Stops work on another thread. Its clones are one signal.
#[derive(Clone, Default)]
pub struct StopSignal(Arc<AtomicBool>);

impl StopSignal {
    /// The signal that this thread's work is under.
    pub fn current() -> Option<Self> {
        STOP.with_borrow(Clone::clone)
    }

    /// Runs work that ends early once the signal is raised. Its result is then to be thrown away.
    #[cfg(feature = "viewer")]
    pub fn over<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = STOP.replace(Some(self.clone()));
        let result = work();
        STOP.set(outer);
        result
    }

    #[cfg(feature = "viewer")]
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<()> {
        if self.is_raised() { Err(Error::Invalid("the work was stopped".into())) } else { Ok(()) }
    }
}

/// Counts the work done on one task, from any thread. Dropping it reports the end.
pub struct ProgressTask {
    callback: Option<ProgressCallback>,
    name: String,
    /// Locked during a report, so that reports from several threads arrive in order.
    done: Mutex<u64>,
    total: u64,
}

impl ProgressTask {
    pub fn new(name: &str, total: u64) -> Self {
        let callback = CALLBACK.with_borrow(Clone::clone);
        let task = Self { callback, name: name.to_owned(), done: Mutex::new(0), total: total.max(1) };
        task.report(0);
        task
    }

    pub fn advance(&self, amount: u64) {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        // Some totals are estimates, so the last unit is held back until the task is dropped.
        let next = done.saturating_add(amount).min(self.total - 1);
        if next > *done {
            *done = next;
            self.report(next);
        }
    }

    fn report(&self, done: u64) {
        if let Some(callback) = &self.callback {
            callback(Progress { task: &self.name, done, total: self.total });
        }
    }
}

impl Drop for ProgressTask {
    fn drop(&mut self) {
        // A callback that has just panicked would panic again, and that aborts the process.
        if !std::thread::panicking() {
            self.report(self.total);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_task_starts_at_zero_and_ends_once_whatever_it_counts() {
        for (amounts, expected) in [(&[][..], &[0, 5][..]), (&[2, 0, 9, 9], &[0, 2, 4, 5])] {
            let (sender, reports) = mpsc::channel();
            let task = with_progress(move |at| sender.send(at.done).unwrap(), || ProgressTask::new("Task", 5));
            amounts.iter().for_each(|&amount| task.advance(amount));
            drop(task);
            assert_eq!(reports.try_iter().collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn a_callback_hears_only_its_own_scope() {
        let (sender, reports) = mpsc::channel();
        let work = || {
            with_progress(|_| {}, || drop(ProgressTask::new("Inner", 1)));
            drop(ProgressTask::new("Outer", 1));
        };
        with_progress(move |at| sender.send(at.task.to_owned()).unwrap(), work);
        drop(ProgressTask::new("Later", 1));
        assert_eq!(reports.try_iter().collect::<Vec<_>>(), ["Outer"; 2]);
    }
}
