//! Williams's shadow map: draw depths from the light, and shadow every point that lies behind them.

use super::parts::{FilterKind, FocusSettings, MapSettings, Outside, ShadowMapper};
use crate::Result;
use crate::frame::Frame;
use crate::technique::prelude::*;

pub static MAP: Technique = Technique {
    name: "map",
    family: Family::Map,
    summary: "Compares each point's depth from the light with a depth texture, in GLSL.",
    source: "Williams 1978; Reeves, Salesin and Cook 1987; Brabec, Annen and Seidel 2002; Donnelly and Lauritzen 2006; Fernando 2005",
    views: ViewGroup::OF_MAPS,
    read: read::<Map>,
};

choice!(Omnidirectional = "point", "The map of an omnidirectional light: six cube faces, or two paraboloids, which also serve spots." {
    Cube = "cube",
    Paraboloid = "paraboloid",
});

const TESSELLATE: Opt<bool> = Opt::switch(
    "tessellate",
    true,
    "Cut casters into small triangles for a paraboloid. Off, their edges stay straight where they should curve, and the shadows of coarse meshes bend.",
);
const AS_PRINTED: Opt<bool> =
    Opt::switch("as-printed", false, "Runs the slide that has the comparison the wrong way round.");

struct Map {
    map: MapSettings,
    point: Omnidirectional,
    tessellate: bool,
    as_printed: bool,
}

impl Algorithm for Map {
    fn read(options: &mut Options) -> Self {
        let lights = options.environment;
        let paraboloids = options.given(Omnidirectional::OPTION) == Some(Omnidirectional::Paraboloid);
        let focus = FocusSettings::read_with_frustum(options, !paraboloids || lights.has_sun);
        let mut map = MapSettings::read_after(options, focus, FilterKind::OPTION);
        if paraboloids && !lights.has_sun {
            map.filter.outside =
                options.overrule(Outside::OPTION, Outside::Lit, "with paraboloids, which hold every direction");
        }
        Self {
            map,
            point: options.read_if(lights.has_positional_light, "when every light is a sun", Omnidirectional::OPTION),
            tessellate: options.read_if(paraboloids && lights.has_positional_light, "without paraboloids", TESSELLATE),
            as_printed: options.read(AS_PRINTED),
        }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let mapper = ShadowMapper::new(frame, &self.map)?;
        mapper.draw_each(|light, slot| {
            let focus = mapper.focus(light)?;
            let paraboloids = self.point == Omnidirectional::Paraboloid && !light.is_sun();
            let projection = if paraboloids { focus.paraboloids(self.tessellate) } else { focus.uniform() };
            Ok((mapper.render(light, &projection, slot)?.test.flag("AS_PRINTED", self.as_printed), None))
        })
    }
}
