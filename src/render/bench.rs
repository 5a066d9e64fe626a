//! Measures a technique's frame time and memory.

use std::collections::BTreeMap;
use std::time::Instant;

use glam::{DQuat, DVec3};

use super::{Renderer, Shot};
use crate::frame::{CaptureMode, Output, PassRecord, Times};
use crate::progress::ProgressTask;
use crate::views::Subject;
use crate::{Error, Result, Scene, Spec};

/// Frames that are drawn first and not timed, while the driver compiles shaders and allocates.
const WARM_UP: u32 = 2;
/// A benchmark first draws untimed for this long. Frames are slower until the scheduler has spread a new process's
/// threads over the cores.
#[cfg(feature = "cli")]
const SETTLE_MS: f64 = 500.0;
/// Radians that the camera and lights turn in each frame, so that no work can be reused.
const DRIFT: f64 = 1e-5;

/// The cost of a frame of the final view.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// The median time from posing the scene to the end of `glFinish`.
    pub frame_ms: f64,
    /// The median time to the last call before `glFinish`. It includes any wait for a result from the GPU.
    pub cpu_ms: f64,
    /// The median time from the frame's first command to its last on the GPU's clock, from timer queries. It includes
    /// any wait for the CPU's next command, so the two times overlap.
    pub gpu_ms: f64,
    /// The size of the technique's own textures, not counting the frame's colour and depth buffers.
    pub memory_bytes: u64,
    pub(crate) passes: Vec<PassTiming>,
    pub(crate) counts: BTreeMap<&'static str, u64>,
}

/// The total time of all passes of one name. Each ends in `glFinish`, so the sum over passes exceeds the frame time.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct PassTiming {
    pub name: String,
    #[serde(flatten)]
    pub times: Times,
}

impl Renderer {
    /// Times some frames, after a warm-up. The camera and the lights move a little in each.
    ///
    /// # Errors
    /// As for [`render`](Self::render), and if `frames` is 0.
    pub fn time(&self, scene: &Scene, spec: &Spec, shot: &Shot, frames: u32) -> Result<Timing> {
        if frames == 0 {
            return Err(Error::Invalid("timing needs at least one frame".into()));
        }
        let progress = ProgressTask::new(&format!("Timing {spec}"), u64::from(WARM_UP) + u64::from(frames));
        let (mut moving, mut times) = (scene.clone(), Vec::new());
        for _ in 0..WARM_UP.saturating_add(frames) {
            times.push(self.moved_frame(&mut moving, spec, shot, CaptureMode::Nobody)?.0);
            progress.advance(1);
        }
        let memory_bytes = self.context.cache.take_bytes_used() as u64;
        let Times { ms: frame_ms, cpu_ms, gpu_ms } = medians(&times[WARM_UP as usize..]);
        Ok(Timing { frame_ms, cpu_ms, gpu_ms, memory_bytes, passes: Vec::new(), counts: BTreeMap::new() })
    }

    /// Times some frames with [`time`](Self::time), and then draws more for each pass's time and the technique's
    /// counts.
    #[cfg(feature = "cli")]
    pub(crate) fn bench(&self, scene: &Scene, spec: &Spec, shot: &Shot, frames: u32) -> Result<Timing> {
        let (mut settling, mut spent) = (scene.clone(), 0.0);
        while spent < SETTLE_MS {
            spent += self.moved_frame(&mut settling, spec, shot, CaptureMode::Nobody)?.0.ms;
        }
        let mut timing = self.time(scene, spec, shot, frames)?;
        let (mut moving, mut passes) = (scene.clone(), Vec::<(String, Vec<Times>)>::new());
        let rounds = frames.min(9) as usize;
        for round in 0..rounds {
            for pass in self.moved_frame(&mut moving, spec, shot, CaptureMode::Times)?.1 {
                let known = passes.iter().position(|(name, _)| *name == pass.name).unwrap_or(passes.len());
                if known == passes.len() {
                    passes.push((pass.name, vec![Times::default(); rounds]));
                }
                let (total, Times { ms, cpu_ms, gpu_ms }) = (&mut passes[known].1[round], pass.times);
                *total = Times { ms: total.ms + ms, cpu_ms: total.cpu_ms + cpu_ms, gpu_ms: total.gpu_ms + gpu_ms };
            }
        }
        timing.passes = passes.into_iter().map(|(name, times)| PassTiming { name, times: medians(&times) }).collect();
        for pass in self.moved_frame(&mut moving, spec, shot, CaptureMode::Calls(&|_, _, _| Ok(())))?.1 {
            pass.counts.into_iter().for_each(|(what, amount)| *timing.counts.entry(what).or_default() += amount);
        }
        Ok(timing)
    }

    /// Moves the camera and lights a little, and draws a frame. Returns its times and its passes.
    fn moved_frame(
        &self,
        scene: &mut Scene,
        spec: &Spec,
        shot: &Shot,
        mode: CaptureMode,
    ) -> Result<(Times, Vec<PassRecord>)> {
        let (turn, pivot) = (DQuat::from_axis_angle(DVec3::ONE.normalize(), DRIFT), scene.camera.target);
        scene.camera.position = pivot + turn * (scene.camera.position - pivot);
        for light in &mut scene.lights {
            (light.position, light.direction) = (pivot + turn * (light.position - pivot), turn * light.direction);
        }
        let start = Instant::now();
        let posed = self.begin(scene, shot)?;
        let (gl, draw) =
            (&self.context.gl, || Subject::new(&self.context, &posed, spec, shot).run(Output::Final, mode));
        let (frame, timer) = match mode {
            CaptureMode::Nobody => gl.timed(draw).map(|(frame, timer)| (frame, Some(timer)))?,
            _ => (draw(), None),
        };
        let (frame, times) = (frame?, Times::finishing(gl, start, timer));
        gl.check("a timed frame")?;
        Ok((times, frame.capture.take_passes()))
    }
}

fn medians(times: &[Times]) -> Times {
    let median = |of: fn(&Times) -> f64| {
        let mut values: Vec<f64> = times.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
    };
    Times { ms: median(|each| each.ms), cpu_ms: median(|each| each.cpu_ms), gpu_ms: median(|each| each.gpu_ms) }
}
