//! All that one picture depends on, in a form that can go to the render thread.

use std::sync::Arc;

use crate::scene::{Camera, Lens};
use crate::shot::Walk;
use crate::technique::option::OptionValue;
use crate::{Picture, Renderer, Result, Scene, Shot, Spec};

/// A scene with its camera where it is at a time, and its view widened by a factor.
#[derive(Clone)]
pub struct FramedScene {
    pub scene: Arc<Scene>,
    pub widening: f64,
    /// The path that the camera is walking, and how far along it is, from 0 to 1.
    pub walked: Option<(Walk, f64)>,
    time: f64,
}

#[derive(Clone, PartialEq)]
pub struct Request {
    pub framed: FramedScene,
    pub spec: Spec,
    pub shot: Shot,
}

/// What a draft leaves out, for a picture that takes more than some milliseconds.
#[derive(Clone, Copy, PartialEq)]
pub struct Draft {
    pub above_ms: f64,
    /// What the width and the height are divided by.
    divisor: u32,
    max_light_samples: u32,
    max_map_size: u32,
}

const DRAFTS: [Draft; 4] = [
    Draft { above_ms: 100.0, divisor: 2, max_light_samples: u32::MAX, max_map_size: u32::MAX },
    Draft { above_ms: 1500.0, divisor: 4, max_light_samples: 8, max_map_size: 1024 },
    Draft { above_ms: 8000.0, divisor: 4, max_light_samples: 1, max_map_size: 512 },
    Draft::ROUGHEST,
];

const QUICK_MS: f64 = 15.0;

impl Draft {
    pub const ROUGHEST: Self = Self { above_ms: 200_000.0, divisor: 8, max_light_samples: 1, max_map_size: 256 };

    pub fn for_cost(ms: f64) -> Option<Self> {
        DRAFTS.into_iter().rfind(|draft| ms > draft.above_ms)
    }

    /// Updates the estimate of the full picture's cost from the time that this draft of it took. A rough draft that was
    /// quick lowers the estimate just enough for the next finer draft to be tried.
    pub fn update_estimate(self, previous: f64, measured_ms: f64) -> f64 {
        match self == DRAFTS[0] {
            true => measured_ms * f64::from(self.divisor.pow(2)),
            false if measured_ms < QUICK_MS => previous.min(self.above_ms),
            false => previous,
        }
    }
}

impl FramedScene {
    pub fn new(scene: &Arc<Scene>, widening: f64, time: f64) -> Self {
        Self { scene: scene.clone(), widening, walked: None, time }
    }

    pub fn camera(&self) -> Camera {
        let camera = self.scene.camera_at(self.time);
        let camera = self.walked.map_or(camera, |(walk, along)| walk.camera(camera, along));
        let lens = match camera.lens {
            lens if self.widening == 1.0 => lens,
            Lens::Orthographic { height } => Lens::Orthographic { height: height * self.widening },
            Lens::Perspective { fov } => {
                let half = ((fov / 2.0).to_radians().tan() * self.widening).atan();
                Lens::Perspective { fov: (2.0 * half.to_degrees()).min(179.0) }
            }
        };
        Camera { lens, ..camera }
    }

    pub fn scene(&self) -> Scene {
        let mut scene = Scene::clone(&self.scene);
        scene.camera = self.camera();
        scene
    }
}

/// The time is left out, since a request's shot has it.
impl PartialEq for FramedScene {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene) && (self.widening, self.walked) == (other.widening, other.walked)
    }
}

impl Request {
    pub fn render(&self, renderer: &Renderer) -> Result<Picture> {
        renderer.draw(&self.framed.scene(), &self.spec, &self.shot)
    }

    /// The request without the settings that only views use. What remains decides the frame's passes, error and time.
    pub fn of_frame(&self) -> Self {
        let Shot { width, height, time, msaa, .. } = self.shot;
        Self { shot: Shot { time, msaa, ..Shot::sized(width, height) }, ..self.clone() }
    }

    /// Whether two requests have one scene, camera and shot, so that rays find the same in both.
    pub fn differs_only_in_spec(&self, other: &Self) -> bool {
        self.framed == other.framed && self.shot == other.shot
    }

    /// Whether the two differ in nothing but the time, and how far the camera has walked.
    pub fn is_later(&self, other: &Self) -> bool {
        let mut other = other.clone();
        (other.shot.time, other.framed.walked) = (self.shot.time, self.framed.walked);
        *self == other
    }

    pub fn drafted(&self, Draft { divisor, max_light_samples, max_map_size, .. }: Draft) -> Self {
        let Self { mut framed, mut spec, mut shot } = self.clone();
        (shot.width, shot.height) = (shot.width.div_ceil(divisor), shot.height.div_ceil(divisor));
        shot.probe = shot.probe.map(|pixel| pixel.map(|at| at / divisor));
        for light in &mut Arc::make_mut(&mut framed.scene).lights {
            light.samples = light.samples.min(max_light_samples);
        }
        // A filter's width is in texels, so it shrinks with the map.
        let settings = self.spec.options();
        let whole = |name: &str| {
            let setting = settings.iter().find(|setting| setting.name() == name && setting.idle().is_none())?;
            u32::from_value(setting.effective)
        };
        let shrinking = whole("size").map_or(1, |size| size.div_ceil(max_map_size));
        for name in ["size", "kernel", "blur"] {
            if let Some(texels) = whole(name).filter(|_| shrinking > 1) {
                spec.set(name, &texels.div_ceil(shrinking).to_string()).ok();
            }
        }
        Self { framed, spec, shot }
    }
}
