//! Glass: blended over the finished picture. It neither casts shadows nor receives them.
//!
//! Each light draws all the layers from front to back, each under those before it, so that the lights add up.

use std::ops::Range;

use glam::{DVec3, Vec4};

use super::batch::{Batch, Draw, IndexSource};
use super::{Frame, Output};
use crate::Result;
use crate::geometry::projection;
use crate::gl::{BlendFactor, Buffer, Cap, Compare, Gl, Plane, Usage};
use crate::posed::Instance;

/// Up to this many faces are sorted one by one. More are sorted by meshlet, since each may need a draw call.
const MAX_SORTED_FACES: usize = 8192;

/// Faces of one material that are sorted as one.
struct GlassRun<'a> {
    instance: &'a Instance,
    part: usize,
    faces: Range<usize>,
    /// A bit for each of `faces` that is drawn.
    shown: u64,
    distance: f64,
}

impl Frame<'_> {
    /// Blends the scene's glass over the final picture, if there is any in view.
    pub fn glass_pass(&self) -> Result<()> {
        if self.output != Output::Final || self.scene.glass.is_empty() {
            return Ok(());
        }
        let runs = self.sorted_glass();
        if runs.is_empty() {
            return Ok(());
        }
        let batch = self.glass_batch(&runs)?;
        self.pass("Blend the glass, which casts no shadow", &self.canvas, |gl| {
            gl.enable(Cap::DepthTest);
            gl.depth_func(Compare::Lequal);
            gl.depth_mask(false);
            gl.enable(Cap::PolygonOffsetFill);
            gl.why("a decal shows on the surface that it lies in");
            gl.polygon_offset(0.0, -4.0);
            gl.enable(Cap::Blend);
            gl.why("dim what lies behind");
            gl.blend_func(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha);
            self.draw(&batch, &self.surface(true, None)?.flag("GLASS", true), self.eye.clip_from_world())?;

            gl.why("alpha holds what the nearer layers let through");
            gl.blend_func_separate(
                [BlendFactor::DstAlpha, BlendFactor::One],
                [BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha],
            );
            for (index, light) in self.whole_lights().iter().enumerate() {
                make_opaque(gl);
                self.draw(
                    &batch,
                    &self.surface(index == 0, Some(light))?.flag("GLASS", true),
                    self.eye.clip_from_world(),
                )?;
            }
            make_opaque(gl);
            Ok(())
        })
    }

    /// The glass in view, nearest first.
    fn sorted_glass(&self) -> Vec<GlassRun<'_>> {
        let (planes, viewpoint) = (self.eye.planes(), self.eye.viewpoint());
        let in_view: Vec<&Instance> = self.scene.glass.iter().filter(|glass| glass.touches(&planes)).collect();
        let is_little = in_view.iter().map(|glass| glass.mesh().faces.len()).sum::<usize>() <= MAX_SORTED_FACES;
        let mut runs = Vec::new();
        for instance in in_view {
            let (mesh, facing_test) = (instance.mesh(), instance.facing_test(viewpoint, true));
            let distance = |in_mesh: DVec3| {
                let point = instance.world_from_mesh.transform_point3(in_mesh);
                let toward = projection::toward(viewpoint, point);
                if self.eye.orthographic { -toward.dot(point) } else { toward.length() }
            };
            for part in (0..mesh.parts.len()).filter(|&part| instance.materials[part].opacity != Some(0.0)) {
                for meshlet in &mesh.meshlets[mesh.parts[part].meshlets.clone()] {
                    let shown = !meshlet.twins | (facing_test.fronts(meshlet) ^ meshlet.flipped_twins);
                    let run =
                        |faces, shown, centre| GlassRun { instance, part, faces, shown, distance: distance(centre) };
                    if is_little {
                        let centroid = |face: usize| mesh.corners(face).iter().sum::<DVec3>() / 3.0;
                        let faces = meshlet.faces.clone().enumerate();
                        runs.extend(faces.map(|(bit, face)| run(face..face + 1, shown >> bit, centroid(face))));
                    } else {
                        runs.push(run(meshlet.faces.clone(), shown, meshlet.sphere.centre.as_dvec3()));
                    }
                }
            }
        }
        runs.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        runs
    }

    fn glass_batch(&self, runs: &[GlassRun]) -> Result<Batch> {
        let (mut indices, mut draws): (Vec<u32>, _) = (Vec::new(), Vec::new());
        for alike in runs.chunk_by(|a, b| a.key() == b.key()) {
            let start = indices.len();
            for run in alike {
                let shown = run.faces.clone().enumerate().filter(|(bit, _)| run.shown >> bit & 1 == 1);
                indices.extend(shown.flat_map(|(_, face)| run.instance.mesh().triangles[face]));
            }
            let (instance, part) = alike[0].key();
            draws.push(Draw { instance, part, source: IndexSource::Batch, indices: start..indices.len() });
        }
        let indices = Buffer::indices(self.gl, &indices, Usage::Stream)?;
        Ok(Batch { line: "draw_glass_front_to_back()", indices, draws, vertices: None })
    }
}

/// Sets the canvas's alpha to 1, and keeps its colours.
fn make_opaque(gl: &Gl) {
    gl.color_mask_of([false, false, false, true]);
    gl.clear_color(Vec4::ONE);
    gl.clear(&[Plane::Color]);
    gl.color_mask(true);
}

impl GlassRun<'_> {
    fn key(&self) -> (usize, usize) {
        (self.instance.index, self.part)
    }
}
