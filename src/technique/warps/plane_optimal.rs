//! Chong and Gortler's "a lixel for every pixel": for a chosen plane, the map is the eye's own picture of that plane,
//! carried back along the light's rays. On the plane every pixel has its own texel, and the shadow is exact.

use glam::{DVec4, UVec2};

use super::lispsm;
use super::{draw_warped, perspective_warp};
use crate::frame::Frame;
use crate::geometry::{Aabb, Frustum, projection, warp};
use crate::raytrace::Tracer;
use crate::technique::maps::parts::fit::LayerFit;
use crate::technique::maps::parts::{
    FilterKind, Focus, FocusMode, FocusSettings, Layer, MapSettings, Partition, ShadowProjection, fit,
};
use crate::technique::option::Value;
use crate::technique::prelude::*;
use crate::{Error, Result, limits};

pub static PLANE_OPTIMAL: Technique = Technique {
    name: "plane-optimal",
    family: Family::Warp,
    summary: "Gives the largest planes in view exactly one texel for each pixel.",
    source: "Chong and Gortler 2004",
    views: ViewGroup::OF_MAPS,
    read: read::<PlaneOptimal>,
};

const PLANES: Opt<u32> = Opt::whole("planes", 2, [1, 6], "How many planes get a map, from the largest in view down.");
const OBJECT: Opt<Option<u32>> =
    Opt::auto_whole("object", [0, 99_999], "Take the planes from this object alone, counted from 0.");
const SIZE: Opt<Option<u32>> = Opt::auto_whole(
    "size",
    [16, limits::MAP_SIDE.max as u32],
    "Texels a side of each map; `auto` is the picture's own size, for one texel a pixel.",
);

/// Lines of sight that look for planes, and the least fraction of them that makes one worth a map.
const SAMPLE_GRID: UVec2 = UVec2::new(32, 18);
const MIN_FRACTION: f64 = 0.03;

/// The size of an omnidirectional light's plain faces, which have nothing to do with the picture's.
const CUBE_FACE_SIZE: u32 = 1024;

struct PlaneOptimal {
    planes: u32,
    object: Option<u32>,
    size: Option<u32>,
    map: MapSettings,
}

impl Algorithm for PlaneOptimal {
    fn read(options: &mut Options) -> Self {
        let (planes, object, size) = (options.read(PLANES), options.read(OBJECT), options.read(SIZE));
        let focus = FocusSettings::new(size.unwrap_or(CUBE_FACE_SIZE), options.read(FocusMode::OPTION));
        let map = MapSettings::read_after(options, focus, FilterKind::OPTION.or(Value::Word("nearest")));
        Self { planes, object, size, map }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let object = self.object.map(|object| object as usize);
        if let Some(object) = object.filter(|&object| object >= frame.scene.objects) {
            return Err(Error::Invalid(format!(
                "plane-optimal: there is no object {object}; the scene has {}",
                frame.scene.objects
            )));
        }
        let planes = planes_in_view(frame, object);
        draw_warped(frame, &self.map, |focus, whole| {
            let light = focus.light.position;
            let size = self.size.map_or(frame.size, UVec2::splat);
            let focus = &focus.resized(size);

            // A point whose ray meets none of the planes in view goes to an ordinary warped map.
            let rest = Partition { name: "the rest".into(), plane: DVec4::W * -1e20, ..whole.clone() };
            let mut layers = fit::projection(focus, &[rest], 0.0, |partition, points| {
                perspective_warp(focus, partition, points, lispsm::scherzer)
            })
            .layers;
            let lit = planes.iter().filter(|plane| {
                plane.dot(light) > 0.02 * projection::toward(light, frame.scene.bounds.centre()).length()
            });
            layers.extend(lit.take(self.planes as usize).zip(1..).filter_map(|(&plane, number)| {
                // Each point goes to the plane that it is nearest to.
                layer(
                    focus,
                    &Partition {
                        name: format!("plane {number}"),
                        plane: -plane / frame.scene.bounds.radius(),
                        ..whole.clone()
                    },
                    plane,
                )
            }));
            ShadowProjection { bounded: true, ..ShadowProjection::new(layers, size) }
        })
    }
}

fn layer(focus: &Focus, partition: &Partition, plane: DVec4) -> Option<Layer> {
    let rays = warp::through_plane(focus.frame.eye.clip_from_world(), focus.light.position, plane);
    LayerFit::new(focus, partition, &Frustum::new(rays).sides()).layer(rays, Some(Aabb::CLIP_CUBE))
}

/// The planes that fill most of the picture, largest first, each facing the eye.
fn planes_in_view(frame: &Frame, object: Option<usize>) -> Vec<DVec4> {
    let tracer = Tracer::new(frame.scene, &frame.context.bvh_cache);
    let mut planes: Vec<(DVec4, u32)> = Vec::new();
    for surface in tracer
        .sample_distribution(SAMPLE_GRID)
        .into_iter()
        .filter(|surface| object.is_none_or(|object| frame.scene.instances[surface.hit.instance].object == object))
    {
        let holds = |plane: DVec4| {
            plane.truncate().dot(surface.normal) > 0.9999
                && plane.dot(surface.point.extend(1.0)).abs() < 1e-4 * surface.point.length()
        };
        match planes.iter_mut().find(|(plane, _)| holds(*plane)) {
            Some((_, count)) => *count += 1,
            None => planes.push((projection::plane_through(surface.point, surface.normal), 1)),
        }
    }
    planes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let min = if object.is_some() { 0.0 } else { MIN_FRACTION * f64::from(SAMPLE_GRID.element_product()) };
    planes.into_iter().filter(|&(_, count)| f64::from(count) >= min).map(|(plane, _)| plane).collect()
}
