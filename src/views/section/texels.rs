//! A shadow map in section: its texels, and the depth that each holds.

use glam::{DVec3, DVec4, UVec2};

use super::window::{Cut, Window, spanning};
use crate::Result;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Pen, clip_segment};
use crate::frame::Shader;
use crate::geometry::projection;
use crate::gl::{Format, TextureDesc};
use crate::views::readings::{MapReader, Place, Reading, Values};

pub const STAIRS: Pen = Pen::new(palette::OCCLUDER_DEPTH, 2.4);
pub const BEHIND: Color = Color::new(0.76, 0.78, 0.85);
/// Samples along the ray from the light, in search of A.
const STEPS: u32 = 2048;

/// A picture of the map's texels as bands of light, and the line at which they end.
pub struct Bands {
    fractions: Vec<u8>,
    has_depth: bool,
}

impl Bands {
    pub fn new(map: &MapReader, window: &Window, unit: f64) -> Result<Self> {
        let shader = Shader::new(&["views/texels.frag"]).uniform("line_radius", (0.62 * STAIRS.width * unit).max(0.8));
        let desc = TextureDesc::flat(Format::Rgba8, window.size.x, window.size.y);
        Ok(Self {
            fractions: map.shade_plane(shader, window.world_from_clip(), desc)?,
            has_depth: map.content.is_depth(),
        })
    }

    pub fn canvas(&self, size: UVec2) -> Canvas {
        Canvas::painted(size, |index| {
            let [inside, behind, odd] = [0, 1, 2].map(|channel| self.fraction(index, channel));
            let color = palette::PAPER.lerp(palette::SUNLIT, inside) + (BEHIND - palette::SUNLIT) * behind;
            color * Color::ONE.lerp(Color::new(0.98, 0.955, 0.86).lerp(Color::splat(0.94), behind), odd)
        })
    }

    /// It is drawn last, because it runs along the very outlines that it stands for.
    pub fn draw_stairs(&self, canvas: &mut Canvas) {
        canvas.tint(STAIRS.color, |index| self.fraction(index, 3));
    }

    fn fraction(&self, index: usize, channel: usize) -> f32 {
        let is_of_depth = channel % 2 == 1;
        if is_of_depth && !self.has_depth { 0.0 } else { f32::from(self.fractions[4 * index + channel]) / 255.0 }
    }
}

/// The width in the world of the texel at the cut's point, across the light. `span` is the size of the section.
pub fn texel_width(map: &MapReader, cut: &Cut, to_light: DVec3, span: f64) -> Result<Option<f64>> {
    let (along, reach) = (to_light.normalize_or_zero(), 1e-3 * span);
    let across = cut.plane().truncate().cross(along);
    let corners = map.on_plane::<Place>(spanning(cut.point, across * reach, along * reach), UVec2::splat(2))?;
    Ok(match corners[..2] {
        [Reading::Mapped(layer, left), Reading::Mapped(other, right)] if layer == other => {
            Some(reach / f64::from(left.texel.distance(right.texel))).filter(|width| width.is_normal())
        }
        _ => None,
    })
}

/// Where the light's ray through the cut's point comes to the depth that its texel holds, if that is in the window.
pub fn occluder_point(map: &MapReader, window: &Window, light: DVec4) -> Result<Option<DVec3>> {
    let point = window.cut.point;
    let onward = -projection::toward(light, point).normalize_or_zero();
    let beyond = point + onward * window.pixel * f64::from(window.size.max_element());
    let Some(ends) = clip_segment([light, beyond.extend(1.0)], &window.edges(0.0)) else { return Ok(None) };
    let [from, to] = ends.map(|end| end.truncate() / end.w);
    let aside = window.cut.plane().truncate().cross(onward) * window.pixel * 1e-2;
    let readings =
        map.on_plane::<Values>(spanning(from.midpoint(to), (to - from) / 2.0, aside), UVec2::new(STEPS, 1))?;
    let is_behind = |reading: Reading<Values>| reading.mapped().map(|values| values.receiver > values.occluder);
    let step =
        readings.windows(2).position(|pair| [is_behind(pair[0]), is_behind(pair[1])] == [Some(false), Some(true)]);
    Ok(step.map(|step| from.lerp(to, (step + 1) as f64 / f64::from(STEPS))))
}
