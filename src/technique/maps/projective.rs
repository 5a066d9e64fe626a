//! Projective texture shadows: the casters in black on white, thrown like a slide onto the objects that do not cast.

use glam::Vec4;

use super::parts::{ShadowMapper, casters, filter, focus};
use crate::Result;
use crate::frame::{Frame, MapContent, Shader};
use crate::gl::{Format, Plane, TextureValue};
use crate::technique::option::{Choice, choice};
use crate::technique::{Family, Spec, Technique};

pub static PROJECTIVE: Technique = Technique {
    name: "projective",
    family: Family::Projection,
    summary: "Projects a black-and-white picture of the casters onto the objects that do not cast; no self-shadows.",
    source: "Segal, Korobkin, van Widenfelt, Foran and Haeberli 1992",
    options: &[focus::FITTING, &[Divide::OPTION, filter::Outside::OPTION]],
    draw,
};

choice!(Divide = "divide", "Where s and t are divided by q, for the light map and a spot's slide: at each pixel, or wrongly at the vertices." {
    Pixel = "pixel", Vertex = "vertex",
});

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let mapper = ShadowMapper::choose(frame, spec)?;
    if frame.scene.instances.iter().all(|instance| instance.casts) {
        frame.capture.note("every object casts, so none receives; give the receivers `casts = false`");
    }
    let [receivers, lit] = [false, true]
        .map(|casts| frame.gather_for_eye(frame.scene.instances.iter().filter(|each| each.casts == casts)));
    let (receivers, lit) = (receivers?, lit?);
    frame.prepass()?;

    for light in frame.light_samples() {
        let projection = mapper.focus(&light)?.uniform();
        let at_vertices = spec.choice::<Divide>() == Divide::Vertex;
        if at_vertices && projection.layers.len() > 1 {
            return Err(spec.unsupported("divide=vertex needs one frustum, and this light shines all round"));
        }
        let map = frame.cache.texture("light map", projection.desc(Format::R8))?;
        for (layer, index) in projection.layers.iter().zip(0..) {
            frame.pass(
                casters::pass_name("Casters in black", &light, layer),
                &*frame.cache.framebuffer(Some(&map), None, index)?,
                |gl| {
                    gl.clear_color(Vec4::ONE);
                    gl.clear(&[Plane::Color]);
                    casters::draw(
                        frame,
                        spec,
                        &light,
                        &projection,
                        layer,
                        &Shader::new(&["flat.frag"]).uniform("paint", Vec4::W),
                    )
                },
            )?;
        }
        let test = projection.test(&map, false, 0.0).define("FILTER", "map/filter/light_map.glsl");
        mapper.exhibit(&projection, &map, MapContent::Light, test.clone());

        let divide = Shader::default().flag("DIVIDE_AT_VERTICES", at_vertices);
        frame.pass(format_args!("Add {light} to the receivers, through the light map"), &frame.canvas, |gl| {
            gl.bind_texture(&map);
            gl.tex_filter(&map, TextureValue::Linear, TextureValue::Linear);
            mapper.filter.wrap(gl, &map, [1.0; 4]);
            frame.add_light_to(&receivers, &light, &test.with(&divide))
        })?;
        frame.pass(format_args!("Add {light} to the casters"), &frame.canvas, |_| {
            frame.add_light_to(&lit, &light, &divide)
        })?;
    }
    Ok(())
}
