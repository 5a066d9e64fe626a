//! A summed-area table of a map's moments, from which four texels give the sum over any box (Crow 1984). It is built by
//! recursive doubling (Hensley et al. 2005).

use std::rc::Rc;

use glam::DVec2;

use super::moments::draw_from;
use crate::Result;
use crate::frame::{Content, Frame, Shader};
use crate::gl::{Format, Texture, TextureDesc};

/// The table that belongs to a map.
pub fn table(frame: &Frame, map: &Rc<Texture>) -> Result<Rc<Texture>> {
    frame.cache.texture_for(Rc::as_ptr(map), "summed_areas", map.desc.with_format(Format::Rgba32f))
}

/// Fills one layer of it. Each pass makes the runs that have been summed four times as long.
pub fn build(frame: &Frame, map: &Rc<Texture>, layer: u32) -> Result<()> {
    let TextureDesc { width, height, .. } = map.desc;
    let strides = |side: u32| (0..).map(|power| 4_u32.pow(power)).take_while(move |&stride| stride < side);
    let rows = strides(width).map(|stride| ("rows", DVec2::X, stride));
    let steps: Vec<_> = rows.chain(strides(height).map(|stride| ("columns", DVec2::Y, stride))).collect();
    let spare = frame.cache.texture("partial_sums", TextureDesc::flat(Format::Rgba32f, width, height))?;
    let (sides, mut from) = ([(&table(frame, map)?, layer), (&spare, 0)], (map, layer));
    for (index, &(lines, way, stride)) in steps.iter().enumerate() {
        // The two take turns, so that the last pass draws into the table.
        let to = sides[(steps.len() - 1 - index) % 2];
        let shader = Shader::new(&["map/summed_area.frag"]).flag("FROM_MOMENTS", index == 0).reading(4);
        let target = frame.cache.color_target(Content::Vectors, to.0, None, to.1)?;
        frame.pass(format_args!("Sum the {lines} in runs of {}", 4 * stride), &target, |_| {
            draw_from(frame, from, shader.uniform("stride", way * f64::from(stride)))
        })?;
        from = to;
    }
    Ok(())
}
