//! Williams's shadow map: draw depths from the light, and shadow every point that lies behind them.

use super::parts::{ShadowMapper, bias, filter, fit, focus, storage};
use crate::Result;
use crate::frame::Frame;
use crate::technique::option::{Choice, Opt, choice};
use crate::technique::{Family, Spec, Technique};

pub static MAP: Technique = Technique {
    name: "map",
    family: Family::Map,
    summary: "Compares each point's depth from the light with a depth texture, in GLSL.",
    source: "Williams 1978; Reeves, Salesin and Cook 1987; Brabec, Annen and Seidel 2002; Donnelly and Lauritzen 2006; Fernando 2005",
    options: &[
        focus::FITTING,
        filter::FILTERING,
        bias::IN_THE_MAP,
        bias::IN_THE_TEST,
        storage::STORING,
        &[Omnidirectional::OPTION],
        fit::BY_HAND,
        filter::MOMENTS,
        &[AS_PRINTED],
    ],
    draw,
};

choice!(Omnidirectional = "point", "The map of a light that shines all round: six cube faces, or two paraboloids." {
    Cube = "cube", Paraboloid = "paraboloid",
});
const AS_PRINTED: Opt = Opt::switch("as-printed", false, "Runs the slide that has the comparison the wrong way round.");

fn draw(frame: &mut Frame, spec: &Spec) -> Result<()> {
    let mapper = ShadowMapper::choose(frame, spec)?;
    for light in mapper.filter.light_samples(frame) {
        let focus = mapper.focus(&light)?;
        let curved = spec.choice::<Omnidirectional>() == Omnidirectional::Paraboloid && !light.is_sun();
        let projection = if curved { focus.paraboloids() } else { focus.uniform() };
        let map = mapper.render(&light, &projection, 0)?;
        frame.light_pass(&light, &map.test.flag("AS_PRINTED", spec.is_on(&AS_PRINTED)))?;
    }
    Ok(())
}
