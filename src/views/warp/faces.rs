//! The map of a light that no one picture can hold, on the faces of a cube around it.

use glam::{DMat4, DVec3, UVec2};

use super::unwarped::{CELLS, Unwarped, VIEW, seen_body};
use crate::figure::{Canvas, Legend, Pen, palette};
use crate::geometry::light_space::CUBE_FACES;
use crate::geometry::{Aabb, light_space};
use crate::views::grid::Grid;
use crate::views::partitions::layer_color;
use crate::views::readings::{MapReader, Place};
use crate::views::subject::{DebugFrame, Subject};
use crate::{Picture, Result};

/// The grid is found by asking the map where each ray falls, which holds for paraboloids as well as for flat faces.
pub fn draw(subject: &Subject, debugged: &DebugFrame) -> Result<Picture> {
    let (debug, light) = (&debugged.debug, &debugged.light);
    let map = MapReader::of(debugged).ok_or_else(|| subject.missing())?;
    let ask = |rays: DMat4, size: UVec2| {
        // The plane at which w is the scene's radius, with w scaled to 1.
        let distance = subject.scene.bounds.radius();
        let world_from_clip = rays.inverse() * DMat4::from_translation(DVec3::NEG_Z / distance) * distance;
        map.on_plane::<Place>(world_from_clip, size)
    };
    let mut faces = Vec::new();
    for (name, axis) in CUBE_FACES {
        let rays = light_space::look(light.position, axis, DVec3::Y);
        let is_used = ask(rays, UVec2::splat(64))?.iter().any(|reading| reading.mapped().is_some());
        faces.push((is_used, name, rays));
    }
    if faces.iter().any(|&(is_used, ..)| is_used) {
        faces.retain(|&(is_used, ..)| is_used);
    }

    let (grid, mut canvas) = (Grid::new(subject.size, faces.len()), Canvas::blank(subject.size));
    let texels = debug.layers[0].texture.desc.width as f32 / CELLS as f32;
    for (index, &(_, name, rays)) in faces.iter().enumerate() {
        let mut face = Unwarped::new(subject, light, rays, Aabb::CLIP_CUBE, grid.tile)?;
        let readings = ask(rays, grid.tile)?;
        let layer_at = |index: usize| readings[index].layer();
        for layer in 0..debug.layers.len().min(CUBE_FACES.len()) {
            face.canvas.tint(layer_color(debug, layer), |index| if layer_at(index) == Some(layer) { 0.2 } else { 0.0 });
        }
        face.canvas.borders(palette::INK, 0.35, |index| Some((readings[index].mapped()?.texel / texels).as_ivec2()));
        face.canvas.borders(palette::INK, 1.0, |index| Some(layer_at(index)));
        face.wires(seen_body(subject.scene).edges(), VIEW);
        grid.place(&mut canvas, index, &face.canvas, name);
    }
    let legend = Legend::new(format_args!("Around {light}")).line(VIEW, "the view");
    let legend = legend.line(Pen::new(palette::INK, 1.5), "each layer's edge");
    Ok(legend.line(Pen::new(palette::GREY, 1.0), format_args!("every {texels} texels")).onto(canvas))
}
