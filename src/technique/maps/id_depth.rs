//! IDs between objects and depths within one. Each object's depths span only its own box, so few bits go far.

use std::rc::Rc;

use glam::{DVec2, DVec3};

use super::ids::{Coding, IdSettings};
use super::parts::ShadowMapper;
use crate::frame::{CullParams, Frame, MapContent, Shader};
use crate::geometry::{light_space, projection};
use crate::gl::{Format, Program, Texture, TextureDesc};
use crate::posed::{Instance, LightSample};
use crate::technique::prelude::*;
use crate::{Error, Result};

pub static ID_DEPTH: Technique = Technique {
    name: "id-depth",
    family: Family::Map,
    summary: "Stores an object's ID with a short depth fitted to that object, both through a ramp texture.",
    source: "Dietrich 2001",
    views: ViewGroup::OF_MAPS,
    read: read::<IdDepth>,
};

/// The ramp's 8-bit depth runs this many times across it.
const REPEATS: u32 = 8;
/// Red and alpha hold this many numbers.
const MAX_IDS: usize = 1 << 16;

choice!(DepthBits = "bits", "Bits of depth within an object: one run of the ramp's blue, as on the slide; or all eight runs, with green to tell them apart." {
    Eight = "8",
    Eleven = "11",
});

struct IdDepth {
    all_ranges: bool,
    settings: IdSettings,
}

impl Algorithm for IdDepth {
    fn read(options: &mut Options) -> Self {
        Self { all_ranges: options.read(DepthBits::OPTION) == DepthBits::Eleven, settings: IdSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        if frame.scene.instances.len() >= MAX_IDS {
            return Err(Error::Unsupported("the scene has more objects than 16 bits can number".into()));
        }
        let (mapper, ramp) = (ShadowMapper::new(frame, &self.settings.map)?, ramp(frame)?);
        for light in frame.light_samples() {
            let projection = mapper.uniform(&light)?;
            let casters =
                frame.cull(frame.scene.casters(), CullParams::seen_from(light.position))?.named("draw_casters()");
            let shader =
                Shader::default().flag("ID_AND_DEPTH", true).uniform("id_light", light.position).texture("ramp", &ramp);
            let shader = shader.define("RANGES", if self.all_ranges { REPEATS } else { 1 });
            let each = |program: &Program, instance: &Instance| {
                program.set("first_id", instance.index as i32 + 1);
                program.set("object_range", object_range(instance, &light));
            };
            let (content, visible) = (MapContent::IdAndDepth { all_ranges: self.all_ranges }, frame.visible()?);
            self.settings.shade(
                &mapper,
                &light,
                &projection,
                &Coding { shader, content, casters: &casters, visible, each: &each },
            )?;
        }
        Ok(())
    }
}

/// The slide's texture: the ID upward in red, a slow ramp in green that says which range, and a fast one in blue.
fn ramp(frame: &Frame) -> Result<Rc<Texture>> {
    frame.cache.kept("ID ramp", || {
        frame.gl.fold("create_texture(ramp)", || {
            let texture = Texture::new(frame.gl, "ramp", TextureDesc::flat(Format::Rgba8, 256 * REPEATS, 256))?;
            let texels =
                (0..=255).flat_map(|id| (0..256 * REPEATS).flat_map(move |x| [id, (x / REPEATS) as u8, x as u8, 0]));
            frame.gl.tex_image(&texture, &texels.collect::<Vec<u8>>());
            Ok(texture)
        })
    })
}

/// Where an object's box starts, as a distance from the light, and one over its depth.
fn object_range(instance: &Instance, light: &LightSample) -> DVec2 {
    let (is_sun, light, bounds) = (light.is_sun(), light.position.truncate(), instance.bounds);
    let range = if is_sun {
        light_space::span(instance.corners().into_iter(), projection::plane_through(DVec3::ZERO, -light))
    } else {
        bounds.distance(light)..instance.corners().iter().map(|corner| corner.distance(light)).fold(0.0, f64::max)
    };
    DVec2::new(range.start, 1.0 / (range.end - range.start).max(1e-2 * bounds.radius()))
}
