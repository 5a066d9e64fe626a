//! Work on another thread, which wakes the window when it is done.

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
        // If there is no thread to be had, the sender is dropped, which `take` reports.
        std::thread::Builder::new().spawn(run).ok();
        Self(receiver)
    }

    /// The result, once there is one.
    pub fn take(&self) -> Option<Result<T>> {
        match self.0.try_recv() {
            Ok(value) => Some(Ok(value)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Error::Driver("work on another thread failed".into()))),
        }
    }
}
