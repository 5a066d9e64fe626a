//! Projective texture shadows: the casters in black on white, projected onto the objects that do not cast.

use glam::Vec4;

use super::parts::{FocusSettings, MapSettings, Outside, ShadowMapper, casters};
use crate::frame::{Content, Frame, MapContent, Shader};
use crate::gl::{Format, Plane, TextureValue};
use crate::technique::prelude::*;
use crate::{Error, Result};

pub static PROJECTIVE: Technique = Technique {
    name: "projective",
    family: Family::Projection,
    summary: "Projects a black-and-white picture of the casters onto the objects that do not cast; no self-shadows.",
    source: "Segal, Korobkin, van Widenfelt, Foran and Haeberli 1992",
    views: ViewGroup::OF_MAPS,
    read: read::<Projective>,
};

choice!(Divide = "divide", "Where s and t are divided by q, for the light map and a spot's projected texture: at each pixel, or wrongly at the vertices." {
    Pixel = "pixel", Vertex = "vertex",
});

struct Projective {
    divide: Divide,
    map: MapSettings,
}

impl Algorithm for Projective {
    fn read(options: &mut Options) -> Self {
        let (divide, focus, outside) =
            (options.read(Divide::OPTION), FocusSettings::read(options), options.read(Outside::OPTION));
        Self { divide, map: MapSettings::without_depths(options, focus, outside) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        frame.debug_output(|debug| debug.view_independent = true);
        if frame.scene.instances.iter().all(|instance| instance.casts) {
            frame.capture.note("every object casts, so none receives; give the receivers `casts = false`");
        }
        let [receivers, lit] = [false, true]
            .map(|casts| frame.cull(frame.scene.instances.iter().filter(|each| each.casts == casts), frame.in_view()));
        let (receivers, lit) = (receivers?.named("draw_receivers()"), lit?.named("draw_casters()"));
        let mapper = ShadowMapper::with_prepass(frame, &self.map)?;

        for light in frame.light_samples() {
            let projection = mapper.uniform(&light)?;
            let at_vertices = self.divide == Divide::Vertex;
            if at_vertices && projection.layers.len() > 1 {
                return Err(Error::Unsupported(
                    "divide=vertex needs one frustum, and this light is omnidirectional".into(),
                ));
            }
            let map = frame.cache.texture("light_map", projection.desc(Format::R8))?;
            for (layer, index) in projection.layers.iter().zip(0..) {
                let target = frame.cache.color_target(Content::Map(MapContent::Light), &map, None, index)?;
                frame.pass(casters::pass_name("Casters in black", &light, layer), &target, |gl| {
                    gl.clear_color(Vec4::ONE);
                    gl.clear(&[Plane::Color]);
                    let black = Shader::new(&["flat.frag"]).uniform("paint", Vec4::W);
                    casters::draw(frame, &self.map, &light, &projection, layer, &black)
                })?;
            }
            let test = projection.test(&map, false, 0.0).define("FILTER", "map/filter/light_map.glsl");
            mapper.debug_output(&projection, &map, MapContent::Light, test.clone());

            let divide = Shader::default().flag("DIVIDE_AT_VERTICES", at_vertices);
            frame.pass(format_args!("Add {light} to the receivers, through the light map"), &frame.canvas, |gl| {
                gl.bind_texture(&map);
                gl.tex_filter(&map, TextureValue::Linear, TextureValue::Linear);
                self.map.filter.wrap(gl, &map, [1.0; 4]);
                frame.add_light_to(&receivers, &light, &test.with(&divide))
            })?;
            frame.pass(format_args!("Add {light} to the casters"), &frame.canvas, |_| {
                frame.add_light_to(&lit, &light, &divide)
            })?;
        }
        Ok(())
    }
}
