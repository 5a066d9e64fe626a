//! The settings of a picture, other than its scene and technique.

mod lights_on_surfaces;
mod magnifier;
mod view;
mod walk;

use glam::UVec2;

use crate::gl::Driver;
use crate::posed::PosedScene;
use crate::{Error, Result, Scene, limits};
pub use magnifier::Magnifier;
pub use view::View;
pub use walk::Walk;

/// How to take a picture. Start from the default, the final view at 1280x720, and set what differs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// What to show.
    pub view: View,
    /// Which light, from 0, for the views that show one.
    pub light: usize,
    /// Seconds that objects have spun and lights have orbited.
    pub time: f64,
    /// Samples per pixel, for multisample antialiasing.
    pub msaa: u32,
    /// The pixel that [`View::Section`] cuts through, from the top left. Without one, the middle.
    pub probe: Option<[u32; 2]>,
    /// The camera of [`View::Observer`] and [`View::ClipSpace`]: azimuth and elevation in degrees from its default
    /// position, and a zoom.
    pub observer: [f64; 3],
    /// The part of [`View::Section`] that fills the picture.
    pub(crate) magnifier: Magnifier,
}

impl Default for Shot {
    fn default() -> Self {
        Self {
            width: 1280,
            height: 720,
            view: View::Final,
            light: 0,
            time: 0.0,
            msaa: 1,
            probe: None,
            observer: [0.0, 0.0, 1.0],
            magnifier: Magnifier::WHOLE,
        }
    }
}

impl Shot {
    /// The default, at another size.
    pub fn sized(width: u32, height: u32) -> Self {
        Self { width, height, ..Self::default() }
    }

    /// A copy of this shot that shows another view.
    #[must_use]
    pub fn showing(&self, view: View) -> Self {
        Self { view, ..self.clone() }
    }

    pub(crate) fn size(&self) -> UVec2 {
        UVec2::new(self.width, self.height)
    }

    /// The scene as every technique and the ray tracer get it.
    pub(crate) fn pose(&self, scene: &Scene) -> PosedScene {
        let mut posed = PosedScene::new(scene, self.time, f64::from(self.width) / f64::from(self.height));
        posed.refine_vast_triangles();
        lights_on_surfaces::lift(&mut posed, scene.camera.position.distance(scene.camera.target));
        posed
    }

    pub(crate) fn check(&self, scene: &Scene, driver: &Driver) -> Result<()> {
        self.check_for(scene)?;
        let &Self { width, height, msaa, .. } = self;
        let cause = if width.max(height) > driver.max_size {
            format!("{width}x{height} is past this driver's limit of {0}x{0}; ask for a smaller size", driver.max_size)
        } else if !(1..=driver.max_samples.max(1)).contains(&msaa) {
            format!("this driver takes 1 to {} samples per pixel, not {msaa}", driver.max_samples.max(1))
        } else {
            return Ok(());
        };
        Err(Error::Invalid(cause))
    }

    /// The checks that hold on any driver, or with none.
    pub(crate) fn check_for(&self, scene: &Scene) -> Result<()> {
        let &Self { width, height, light, time, observer: [around, up, zoom], .. } = self;
        limits::PICTURE_SIDE.check(width.max(height))?;
        let cause = if width.min(height) == 0 {
            format!("a picture of {width}x{height} has no pixels")
        } else if light >= scene.lights.len() {
            format!("there is no light {light}: {} has {}, counted from 0", scene.name, scene.lights.len())
        } else if time.is_nan() || time.abs() > 1e9 {
            format!("the time must be within a billion seconds of 0, not {time:e}")
        } else if let Some([x, y]) = self.probe.filter(|&[x, y]| x >= width || y >= height) {
            format!("the probe {x},{y} lies outside the {width}x{height} picture")
        } else if !(around.is_finite() && up.is_finite() && (0.01..=100.0).contains(&zoom)) {
            format!("the observer needs finite angles and a zoom from 0.01 to 100, not {around},{up},{zoom}")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(cause))
    }
}
