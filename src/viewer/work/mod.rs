//! Keeps the pictures and measurements up to date with the setup. Each is recomputed only when its inputs change.
//!
//! The render thread does one task at a time. Each frame asks which task is now the most urgent, and stops the one
//! under way if that is another.

mod dark_lights;
mod display;
mod exercise;
mod figure;
mod passes;
mod picture;
mod probe;
mod remedy;
mod score;
mod thread;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::Context;
use glam::UVec2;

use super::Setup;
use super::job::Job;
use super::request::Request;
use crate::lesson::PassName;
use crate::technique::Capabilities;
use crate::views::SmallSize;
use crate::{Renderer, Result, limits};
use dark_lights::DarkLights;
pub use display::DisplayPicture;
use exercise::Judge;
pub use figure::{Figure, FigureSide};
pub use passes::PassList;
use picture::{Quality, RenderedSide};
pub use probe::ProbeResult;
pub use score::Measurement;
use score::Scorer;
pub use thread::RenderThread;

/// Scoring and antialiasing start after this many seconds without a change.
const SETTLE_SECONDS: f64 = 0.25;
/// Work that takes fewer milliseconds than this is done even during a drag.
const CHEAP_MS: f64 = 25.0;
/// How long the window waits for a task, so that a quick picture keeps step with the pointer.
const PATIENCE: Duration = Duration::from_millis(100);
/// A task that has taken this long shows its progress, and Esc stops it.
const NOTICEABLE: Duration = Duration::from_millis(400);

pub struct Work {
    /// Each side's latest request.
    requests: Vec<Request>,
    drawn: [Option<RenderedSide>; 2],
    /// What each side's picture is thought to cost at full quality, in milliseconds.
    costs: [f64; 2],
    /// The side that was drawn last.
    last_side: usize,
    passes: [Option<PassList>; 2],
    pub probed: Option<ProbeResult>,
    /// The size of the probe's section.
    pub inset: SmallSize,
    scorer: Scorer,
    judge: Judge,
    dark_lights: [Option<DarkLights>; 2],
    /// Whether the last task to finish was a picture.
    has_just_drawn: bool,
    /// The pictures that are waiting to be saved.
    figures: VecDeque<Figure>,
    /// The outcome of the last save, or why a task failed, until the panels take it.
    pub news: Option<Result<String>>,
    /// Whether the user has stopped the work. It resumes when a request changes.
    pub is_stopped: bool,
    /// Whether a frame waits for all of its tasks, however long they take.
    pub is_patient: bool,
    /// When a request last changed, in seconds on egui's clock.
    changed_at: f64,
    context: Context,
    /// The task under way. It is declared before `thread`, so that it is stopped before the thread is joined.
    running: Option<(Goal, Job<Outcome>)>,
    pub thread: RenderThread,
}

/// What the user is doing, which decides how much work a frame may take.
#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Dragging,
    Playing,
    Still,
}

/// What a task is for. The numbers are sides.
#[derive(Clone, PartialEq)]
enum Goal {
    Picture(usize, Request, Quality),
    Remedies(usize, Request),
    Passes(usize, Request, PassName),
    Probe(Request, SmallSize),
    DarkLights(usize, Request),
    Score(usize, Request),
    Exercise(Request),
    Figure,
}

/// Puts a task's result in its place, back on the window's thread.
type Outcome = Box<dyn FnOnce(&mut Work) + Send>;

struct Task {
    goal: Goal,
    run: Box<dyn FnOnce(&mut Renderer) -> Outcome + Send>,
}

impl Task {
    fn new<T: Send + 'static>(
        goal: Goal,
        run: impl FnOnce(&mut Renderer) -> T + Send + 'static,
        keep: impl FnOnce(&mut Work, T, f64) + Send + 'static,
    ) -> Self {
        let run = move |renderer: &mut Renderer| -> Outcome {
            let start = Instant::now();
            let (result, ms) = (run(renderer), 1e3 * start.elapsed().as_secs_f64());
            Box::new(move |work: &mut Work| keep(work, result, ms))
        };
        Self { goal, run: Box::new(run) }
    }
}

impl Work {
    pub fn new(thread: RenderThread, context: &Context) -> Self {
        let (requests, drawn, costs, passes, probed, scorer, figures, news, running) = Default::default();
        Self {
            requests,
            drawn,
            costs,
            last_side: 1,
            passes,
            probed,
            inset: SmallSize { pixels: UVec2::new(300, 200), unit: 1.0 },
            scorer,
            judge: Judge::default(),
            dark_lights: Default::default(),
            has_just_drawn: false,
            figures,
            news,
            is_stopped: false,
            is_patient: false,
            changed_at: 0.0,
            context: context.clone(),
            running,
            thread,
        }
    }

    /// Works toward pictures of this size. `is_steered` is whether keys are moving the camera.
    pub fn update(&mut self, setup: &Setup, size: UVec2, is_steered: bool) {
        let (now, is_dragging) = self.context.input(|input| {
            let is_held = input.pointer.any_down() && input.pointer.is_decidedly_dragging();
            (input.time, is_steered || is_held || input.smooth_scroll_delta() != egui::Vec2::ZERO)
        });
        let activity = match (is_dragging, setup.is_moving()) {
            (true, _) => Activity::Dragging,
            (false, true) => Activity::Playing,
            (false, false) => Activity::Still,
        };
        let requests: Vec<Request> = (0..setup.sides.len()).map(|side| setup.request(side, size)).collect();
        if requests != self.requests {
            (self.requests, self.changed_at, self.is_stopped) = (requests, now, false);
        }
        self.drop_unwanted(setup);
        let rest = self.changed_at + SETTLE_SECONDS - now;
        if rest > 0.0 {
            // A frame is needed once the scene is still, to do the work that was deferred during a drag or a scroll.
            self.context.request_repaint_after_secs(rest as f32);
        }
        self.run_tasks(setup, activity, rest <= 0.0 && activity == Activity::Still);
        self.mark_stale_probe(setup);
    }

    fn drop_unwanted(&mut self, setup: &Setup) {
        self.drawn.iter_mut().skip(self.requests.len()).for_each(|drawn| *drawn = None);
        let listed = if setup.pass.is_some() { self.requests.len() } else { 0 };
        self.passes.iter_mut().skip(listed).for_each(|passes| *passes = None);
        if setup.probed_pixel(self.size()).is_none() {
            self.probed = None;
        }
    }

    fn run_tasks(&mut self, setup: &Setup, activity: Activity, is_settled: bool) {
        let start = Instant::now();
        self.collect(Duration::ZERO);
        loop {
            self.note_slow_picture();
            let next = self.next_task(setup, activity, is_settled);
            let goal = next.as_ref().map(|task| &task.goal);
            let goes_on = |(under_way, job): &(Goal, Job<Outcome>)| {
                Some(under_way) == goal
                    || self.is_worth_finishing(under_way, job)
                    || (activity == Activity::Playing && self.is_only_late(under_way, setup))
            };
            if !self.running.as_ref().is_some_and(goes_on) {
                self.running = None;
                self.running = next.map(|Task { goal, run }| (goal, self.thread.submit(&self.context, run)));
            }
            let Some((goal, job)) = &self.running else { return };
            let patience = match goal {
                _ if self.is_patient => Duration::MAX,
                Goal::Picture(.., Quality::Antialiased) | Goal::Score(..) | Goal::Exercise(_) => Duration::ZERO,
                _ => PATIENCE.saturating_sub(start.min(job.started).elapsed()),
            };
            if !self.collect(patience) {
                return self.context.request_repaint_after(NOTICEABLE / 2);
            }
            if self.is_refining() {
                // Each round of progressive refinement is shown.
                self.context.request_repaint();
                if activity == Activity::Still {
                    return;
                }
            }
        }
    }

    /// Whether a passes or probe task is out of date only because an animation has moved on. It is left to finish, or
    /// none ever would.
    fn is_only_late(&self, goal: &Goal, setup: &Setup) -> bool {
        let latest = match goal {
            Goal::Passes(side, request, _) => self.requests.get(*side).map(|latest| (latest.of_frame(), request)),
            Goal::Probe(request, _) => self.probe_request(setup).map(|latest| (latest, request)),
            _ => None,
        };
        !self.is_saving() && latest.is_some_and(|(latest, request)| latest.is_later(request))
    }

    /// Takes in the result of the task under way. Returns whether it came in time.
    fn collect(&mut self, patience: Duration) -> bool {
        let Some(outcome) = self.running.as_ref().and_then(|(_, job)| job.wait(patience)) else { return false };
        self.has_just_drawn = matches!(self.running.take(), Some((Goal::Picture(..), _)));
        if !self.has_just_drawn {
            // The panels that show this result were laid out before it came, so they need another frame.
            self.context.request_repaint();
        }
        match outcome {
            Ok(keep) => keep(self),
            Err(error) => (self.news, self.figures, self.is_stopped) = (Some(Err(error)), VecDeque::new(), true),
        }
        true
    }

    fn next_task(&self, setup: &Setup, activity: Activity, is_settled: bool) -> Option<Task> {
        let each_side = |task: &dyn Fn(usize) -> Option<Task>| (0..self.requests.len()).find_map(task);
        let inspection = || {
            let passes = |side: usize| self.passes_task(side, setup.pass.as_ref()?, activity);
            self.probe_task(setup, activity)
                .filter(|_| self.probed.is_none())
                .or_else(|| each_side(&passes))
                .or_else(|| self.probe_task(setup, activity))
        };
        // In an animation a new picture is always wanted, so pictures take turns with the passes and the probe.
        let is_inspections_turn = activity == Activity::Playing && self.has_just_drawn;
        let for_the_window = || {
            (is_inspections_turn.then(inspection).flatten())
                .or_else(|| self.first_picture_task(activity))
                .or_else(|| each_side(&|side| self.full_picture_task(side, activity)))
                .or_else(|| each_side(&|side| self.remedy_task(side).filter(|_| activity != Activity::Dragging)))
                .or_else(inspection)
                .or_else(|| each_side(&|side| self.dark_lights_task(side).filter(|_| is_settled)))
                .or_else(|| self.exercise_task(setup).filter(|_| activity != Activity::Dragging))
                .or_else(|| each_side(&|side| self.score_task(side).filter(|_| is_settled && setup.scored)))
                .or_else(|| each_side(&|side| self.antialiasing_task(side, setup).filter(|_| is_settled)))
        };
        self.figure_task().or_else(|| if self.is_stopped { None } else { for_the_window() })
    }

    /// What is taking long, and how much of it is done if that is known.
    pub fn progress(&self) -> Option<(&'static str, Option<f32>)> {
        let (goal, job) = self
            .running
            .as_ref()
            .filter(|(_, job)| job.started.elapsed() >= NOTICEABLE || (0..2).any(|side| self.shows_draft(side)))?;
        let title = match goal {
            Goal::Picture(.., Quality::Antialiased) => return None,
            Goal::Picture(..) if self.costs.iter().all(|&ms| ms < picture::LONG_MS) => return None,
            Goal::Picture(.., Quality::Draft(_)) if job.started.elapsed() < NOTICEABLE => return None,
            Goal::Picture(..) => "Drawing",
            _ if job.started.elapsed() < NOTICEABLE => return None,
            Goal::Remedies(..) => "Looking for a remedy",
            Goal::Passes(..) => "Listing the passes",
            Goal::Probe(..) => "Probing",
            Goal::DarkLights(..) => "Checking the lights",
            Goal::Score(..) | Goal::Exercise(_) => "Scoring",
            Goal::Figure => "Saving the picture",
        };
        Some((title, job.fraction()))
    }

    /// Gives up the task under way, and starts no other until something changes.
    pub fn stop(&mut self) {
        self.running = None;
        self.is_stopped = self.figures.pop_front().is_none();
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.thread.capabilities
    }

    /// The most pixels that a picture may have across or down.
    pub fn max_size(&self) -> u32 {
        self.capabilities().driver.max_size.min(limits::PICTURE_SIDE.max as u32)
    }

    /// The size of each side's picture, in pixels.
    pub fn size(&self) -> UVec2 {
        self.requests.first().map_or(UVec2::ONE, |request| request.shot.size())
    }
}
