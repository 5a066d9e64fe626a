//! Draws progress on standard error. A bar appears only on a terminal, and only for a task that takes a while.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Progress;

/// How long a task runs before its bar is shown.
const DELAY: Duration = Duration::from_millis(500);

/// A bar for each task that is under way, outermost first, and whether it is shown yet.
#[derive(Default)]
pub struct ProgressBars(Vec<(ProgressBar, bool)>);

impl ProgressBars {
    pub fn update(&mut self, Progress { task, done, total }: Progress) {
        if done == 0 {
            let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}%").expect("the template is valid");
            let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
            self.0.push((bar.with_style(style.progress_chars("=> ")).with_message(task.to_owned()), false));
        }
        let Some((bar, shown)) = self.0.last_mut() else { return };
        if done == total {
            bar.finish_and_clear();
            self.0.pop();
            return;
        }
        if !*shown && bar.elapsed() > DELAY {
            // This target draws nothing unless standard error is a terminal.
            bar.set_draw_target(ProgressDrawTarget::stderr());
            *shown = true;
        }
        bar.set_position(done);
    }
}
