//! Times the real window: the delay to its first frame, and its frame rate while orbiting.

use std::fmt::{self, Display, Formatter};
use std::time::{Duration, Instant};

use glam::{DVec2, UVec2};

use super::{Viewer, navigate};

pub struct Stopwatch {
    frames: usize,
    started: Instant,
    /// The time from the start at which each frame was presented.
    shown: Vec<Duration>,
    size: UVec2,
}

impl Stopwatch {
    /// Starts the clock. After the first frame, the camera orbits once in `frames` more.
    pub fn start(frames: u32) -> Self {
        Self { frames: frames as usize, started: Instant::now(), shown: Vec::new(), size: UVec2::ZERO }
    }

    /// Records a presented frame, and sets up the next or closes the viewer.
    pub(super) fn lap(&mut self, viewer: &mut Viewer) {
        self.shown.push(self.started.elapsed());
        self.size = viewer.work.size();
        let turn = DVec2::X * std::f64::consts::TAU / self.frames as f64;
        viewer.setup.move_camera(|camera| navigate::orbit(camera, turn));
        viewer.closing |= self.shown.len() > self.frames;
        viewer.context.request_repaint();
    }
}

impl Display for Stopwatch {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [first, .., last] = self.shown[..] else { return f.write_str("the window was closed before it was timed") };
        let frames = self.shown.len() - 1;
        let each = (last - first).as_secs_f64() / frames as f64;
        writeln!(f, "picture      {}x{}", self.size.x, self.size.y)?;
        writeln!(f, "first frame  {:.0} ms", 1e3 * first.as_secs_f64())?;
        write!(f, "orbit        {:.1} frames a second ({:.1} ms each, over {frames})", 1.0 / each, 1e3 * each)
    }
}
