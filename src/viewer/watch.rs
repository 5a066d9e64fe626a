//! Polls files for changes on a background thread, which wakes the window only when one has changed.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use egui::Context;

const INTERVAL: Duration = Duration::from_millis(200);

/// Dropping it ends its thread.
pub struct FileWatch {
    pub files: Vec<PathBuf>,
    changed: Arc<AtomicBool>,
}

fn stamps(files: &[PathBuf]) -> Vec<Option<(u64, Option<SystemTime>)>> {
    files.iter().map(|file| file.metadata().ok().map(|data| (data.len(), data.modified().ok()))).collect()
}

impl FileWatch {
    pub fn new(files: Vec<PathBuf>, context: &Context) -> Self {
        let watch = Self { files: files.clone(), changed: Arc::default() };
        let (changed, context, mut reported) = (Arc::downgrade(&watch.changed), context.clone(), stamps(&files));
        let poll = move || {
            let mut last = reported.clone();
            loop {
                std::thread::sleep(INTERVAL);
                let (Some(changed), now) = (changed.upgrade(), stamps(&files)) else { return };
                // Wait for two equal polls, since a file may still be being written.
                if now == last && now != reported {
                    reported.clone_from(&now);
                    changed.store(true, Ordering::Relaxed);
                    context.request_repaint();
                }
                last = now;
            }
        };
        if !watch.files.is_empty() {
            std::thread::Builder::new().name("watch".into()).spawn(poll).ok();
        }
        watch
    }

    /// Whether any file has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Relaxed)
    }
}
