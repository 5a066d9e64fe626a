//! A background job, which wakes the window when it finishes.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use egui::Context;

use crate::{Error, Result};

pub struct Job<T>(Receiver<T>);

impl<T: Send + 'static> Job<T> {
    pub fn start(context: &Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let ((sender, receiver), context) = (mpsc::channel(), context.clone());
        let run = move || {
            sender.send(work()).ok();
            context.request_repaint();
        };
        // If the thread cannot be spawned, the sender is dropped and `take` reports an error.
        std::thread::Builder::new().spawn(run).ok();
        Self(receiver)
    }

    /// The result, or `None` while the job is running.
    pub fn take(&self) -> Option<Result<T>> {
        match self.0.try_recv() {
            Ok(value) => Some(Ok(value)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Error::Driver("a background job failed".into()))),
        }
    }
}
