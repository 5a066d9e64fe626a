//! Screen-space contact shadows, which close the gap that a coarse map or its bias leaves at a caster's foot. The march
//! is in `glsl/surface/contact.glsl`.

use crate::Result;
use crate::frame::{Frame, Shader};
use crate::geometry::projection::TEXTURE_FROM_CLIP;
use crate::gl::{Cap, Format, Plane};
use crate::technique::option::{Opt, OptionGroup};
use crate::technique::options::Options;

const CONTACT: Opt<bool> = Opt::switch(
    "contact",
    false,
    "Contact shadows: a short march through the eye's depth buffer adds the shadow that the map misses.",
)
.of(OptionGroup::Filter);
const LENGTH: Opt<f64> = Opt::number(
    "contact-length",
    0.08,
    [0.001, 0.5],
    "How far that march goes, as a fraction of the picture's height.",
)
.of(OptionGroup::Filter);

const THICKNESS: Opt<f64> = Opt::number(
    "contact-thickness",
    0.15,
    [0.01, 10.0],
    "How thick every surface is taken to be, as a fraction of that length. Too little leaves gaps, and too much casts false shadows.",
)
.of(OptionGroup::Filter);

#[derive(Debug, Clone, Copy)]
pub struct Contact {
    length: f64,
    thickness: f64,
}

impl Contact {
    pub fn read(options: &mut Options) -> Option<Self> {
        let is_on = options.read(CONTACT);
        let [length, thickness] = [LENGTH, THICKNESS].map(|option| options.read_if(is_on, "unless contact=on", option));
        is_on.then_some(Self { length, thickness })
    }

    /// Draws the depths to march through, and returns what a shadow test needs for that but its `contact_light`.
    pub fn prepare(self, frame: &Frame) -> Result<Shader> {
        let (eye, depths) = (&frame.eye, frame.cache.texture("eye_depths", frame.screen(Format::Depth24))?);
        frame.pass("The casters' depth from the eye", &frame.cache.depth_target(&depths, 0)?, |gl| {
            gl.clear(&[Plane::Depth]);
            gl.enable(Cap::DepthTest);
            let casters = frame.cull(frame.scene.casters(), frame.in_view())?.named("draw_casters()");
            frame.draw(&casters, &Shader::new(&["map/caster.vert", "depth_only.frag"]), eye.clip_from_world())
        })?;
        Ok(Shader::default()
            .flag("CONTACT", true)
            .reading(24)
            .texture("eye_depths", &depths)
            .uniform("screen_from_world", TEXTURE_FROM_CLIP * eye.clip_from_world())
            .uniform("eye_from_screen", (TEXTURE_FROM_CLIP * eye.clip_from_eye).inverse())
            .uniform("contact_length", self.length)
            .uniform("contact_thickness", self.thickness)
            .uniform("picture_height", 2.0 * eye.half.y))
    }
}
