//! Watches files for changes, and wakes the window when one has changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use egui::Context;
use notify::{Config, Event, PollWatcher, RecursiveMode, Watcher};

/// How long a file must go unchanged before it is read, since an editor may still be writing it.
const QUIET: Duration = Duration::from_millis(150);

/// A file's length and time, if it exists.
pub type Stamp = Option<(u64, Option<SystemTime>)>;

pub fn stamp(file: &Path) -> Stamp {
    file.metadata().ok().map(|data| (data.len(), data.modified().ok()))
}

pub struct FileWatch {
    pub files: Vec<PathBuf>,
    /// Each file's stamp when a change was last reported.
    stamps: Vec<Stamp>,
    /// The time of the last event on a watched file, until the stamps have been compared.
    touched: Arc<Mutex<Option<Instant>>>,
    context: Context,
    _watcher: Option<Box<dyn Watcher>>,
}

fn stamps(files: &[PathBuf]) -> Vec<Stamp> {
    files.iter().map(|file| stamp(file)).collect()
}

impl FileWatch {
    pub fn new(files: Vec<PathBuf>, context: &Context) -> Self {
        // An editor often saves by replacing a file, so it is the folders that are watched: a link's and its target's.
        let places = files.iter().flat_map(|file| [std::path::absolute(file).ok(), file.canonicalize().ok()]);
        let places: BTreeSet<PathBuf> = places.flatten().collect();
        let names: BTreeSet<_> = places.iter().filter_map(|place| Some(place.file_name()?.to_owned())).collect();
        let touched = Arc::new(Mutex::new(None));
        let (flag, waker) = (touched.clone(), context.clone());
        let on_event = move |event: notify::Result<Event>| {
            let is_watched = |path: &PathBuf| path.file_name().is_some_and(|name| names.contains(name));
            if event.is_ok_and(|event| {
                event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(is_watched))
            }) {
                *flag.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
                waker.request_repaint_after(QUIET);
            }
        };
        let folders: BTreeSet<&Path> =
            places.iter().filter_map(|place| place.parent().filter(|folder| folder.is_dir())).collect();
        let start = |mut watcher: Box<dyn Watcher>| {
            folders
                .iter()
                .try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))
                .ok()
                .map(|()| watcher)
        };
        let native = || start(Box::new(notify::recommended_watcher(on_event.clone()).ok()?));
        // Polling is the fallback, since the system may have run out of watches.
        let polled = || {
            start(Box::new(PollWatcher::new(on_event.clone(), Config::default().with_poll_interval(3 * QUIET)).ok()?))
        };
        let watcher = if files.is_empty() { None } else { native().or_else(polled) };
        Self { stamps: stamps(&files), files, touched, context: context.clone(), _watcher: watcher }
    }

    /// Whether any file has changed since the last call.
    pub fn take_change(&mut self) -> bool {
        let mut touched = self.touched.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(left) = touched.map(|at| QUIET.saturating_sub(at.elapsed())) else { return false };
        if !left.is_zero() {
            self.context.request_repaint_after(left);
            return false;
        }
        *touched = None;
        std::mem::replace(&mut self.stamps, stamps(&self.files)) != self.stamps
    }
}
