//! Work on another thread, which can be waited for, watched and stopped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use egui::Context;

use crate::progress::StopSignal;
use crate::{Error, Progress, Result, with_progress};

/// The window's handle on work that runs on another thread. Dropping it stops the work.
pub struct Job<T> {
    shared: Arc<SharedJob<T>>,
    pub started: Instant,
}

/// The worker thread's end of a [`Job`].
pub struct JobRunner<T> {
    shared: Arc<SharedJob<T>>,
    context: Context,
    result: Option<T>,
}

struct SharedJob<T> {
    state: Mutex<JobState<T>>,
    finished: Condvar,
    stop: StopSignal,
}

struct JobState<T> {
    result: Option<Result<T>>,
    fraction: Option<f32>,
    /// Whether the window has gone on without the result, and must be woken for it.
    wakes: bool,
}

impl<T> SharedJob<T> {
    fn lock(&self) -> MutexGuard<'_, JobState<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn new(context: &Context) -> (Self, JobRunner<T>) {
        let state = Mutex::new(JobState { result: None, fraction: None, wakes: false });
        let shared = Arc::new(SharedJob { state, finished: Condvar::new(), stop: StopSignal::default() });
        let runner = JobRunner { shared: shared.clone(), context: context.clone(), result: None };
        (Self { shared, started: Instant::now() }, runner)
    }

    /// Starts a job on a new thread.
    pub fn spawn(context: &Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (job, runner) = Self::new(context);
        // If the thread cannot be spawned, the runner is dropped and that is the job's error.
        std::thread::Builder::new().spawn(move || runner.run(work)).ok();
        job
    }

    /// The result, or `None` if it does not come in time.
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        let waited =
            self.shared.finished.wait_timeout_while(self.shared.lock(), patience, |state| state.result.is_none());
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.wakes = true;
        state.result.take()
    }

    /// The fraction of the work that is done, if it reports its progress.
    pub fn fraction(&self) -> Option<f32> {
        self.shared.lock().fraction
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.shared.stop.raise();
    }
}

impl<T: Send + 'static> JobRunner<T> {
    /// Does the work, and returns whether it may have been cut short.
    pub fn run(mut self, work: impl FnOnce() -> T) -> bool {
        let (shared, stop) = (self.shared.clone(), self.shared.stop.clone());
        if stop.is_raised() {
            return false;
        }
        let report = move |Progress { done, total, .. }: Progress| {
            if (1..total).contains(&done) {
                shared.lock().fraction = Some(done as f32 / total as f32);
            }
        };
        self.result = stop.over(|| catch_unwind(AssertUnwindSafe(|| with_progress(report, work)))).ok();
        stop.is_raised() || self.result.is_none()
    }
}

impl<T> Drop for JobRunner<T> {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        state.result = Some(self.result.take().ok_or_else(|| Error::Driver("a background job failed".into())));
        let wakes = state.wakes && !self.shared.stop.is_raised();
        drop(state);
        self.shared.finished.notify_all();
        if wakes {
            self.context.request_repaint();
        }
    }
}
