//! The scene after projection, where the frustum is a box and infinity is a place.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::clay::{self, Clay, Finish};
use super::subject::Subject;
use super::vantage::Vantage;
use super::volumes;
use crate::figure::{Legend, Pen, clip_segment, palette};
use crate::geometry::{Aabb, Convex};
use crate::gl::Channels;
use crate::{Picture, Result};

const FRUSTUM: Pen = Pen { hidden: 0.35, ..Pen::new(palette::EYE, 2.0) };
const INFINITY: Pen = Pen { hidden: 0.35, ..Pen::new(palette::FAR_CAPS, 2.0) };

pub fn draw(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let (eye, polygons) = (debugged.frame.eye, debugged.debug.volumes.as_ref());

    // Perspective crowds everything against z = 1, so the box shown starts just short of the nearest surface.
    let nearest = debugged.frame.canvas.read::<f32>(Channels::Depth)?.into_iter().fold(1.0, f32::min);
    let start = if nearest < 1.0 { (1.0 - 2.2 * (1.0 - f64::from(nearest))).max(-1.0) } else { -1.0 };
    let infinity = (!eye.orthographic).then(|| -eye.clip_from_eye.z_axis.z);
    let is_infinite = infinity.is_some_and(|z| z <= 1.0);
    let end = infinity.filter(|_| !is_infinite).map_or(1.0, |z| z.min(1.0 + 2.0 * (1.0 - start)));
    // Turning z around keeps the picture right-handed.
    let scale = DVec3::new((eye.half.x / eye.half.y).clamp(0.5, 2.0), 1.0, -3.6 / (end - start));
    let box_from_clip = DMat4::from_scale(scale) * DMat4::from_translation(DVec3::NEG_Z * start);
    let slab = |from: f64, to: f64| Aabb { min: DVec3::new(-1.0, -1.0, from), max: DVec3::new(1.0, 1.0, to) };
    let whole = slab(start, end).transformed(box_from_clip);

    let outside = Vantage::fit(&whole.corners(), DVec3::NEG_Z, [58.0, 20.0], subject).eye(whole.grown(1.0));
    let screen_from_clip = outside.clip_from_world() * box_from_clip;
    let into_world = |planes: [DVec4; 6]| planes.map(|plane| eye.clip_from_world().transpose() * plane);

    let frame = subject.frame(eye, subject.size)?;
    let test = debugged.test_in_world().cloned().unwrap_or_default();
    let drawn = into_world(slab(start, 1.0).planes());
    let shader = Clay::shader(&frame, &debugged.light, Finish::Tinted, &test)?;
    let shader = shader.flag("CLIPPED", true).with(&clay::within(drawn));
    let batch = clay::both_sides(&frame, subject.scene.instances.iter(), &drawn)?;
    let clay = Clay::draw(&frame, &batch, &shader, screen_from_clip * eye.clip_from_world())?;
    if let Some(polygons) = polygons {
        let planes = into_world(slab(start, end + 0.01 * (end - start)).planes());
        volumes::blend_volumes(&frame, &clay, polygons, &clay::within(planes).flag("CLIPPED", true))?;
    }

    let (mut canvas, depths) = (clay.canvas()?, clay.depths()?);
    let silhouette = polygons
        .iter()
        .flat_map(|polygons| &polygons.silhouette)
        .filter_map(|ends| Some(clip_segment(ends.map(|end| end.extend(1.0)), &drawn)?.map(DVec4::truncate)));
    canvas.wires(clay.clip_from_world, &depths, silhouette, Pen { width: 1.0, hidden: 0.0, ..volumes::SILHOUETTE });
    let mut outline = |from: f64, to: f64, pen: Pen| {
        canvas.wires(screen_from_clip, &depths, Convex::hexahedron(slab(from, to).corners()).edges(), pen);
    };
    let shows_infinity = infinity.is_some_and(|z| z <= end);
    outline(1.0, end, Pen { width: 1.0, color: palette::GREY, ..FRUSTUM });
    outline(start, 1.0, FRUSTUM);
    if shows_infinity {
        outline(end, end, INFINITY);
    }

    let decimals = (1.0 - (end - start).log10().floor()).clamp(2.0, 7.0) as usize;
    let first = if start > -1.0 {
        format!("z = {start:.decimals$}").replace('-', "−")
    } else {
        "near plane, z = −1".into()
    };
    let mut labels = vec![(first, start, -1.0, palette::EYE)];
    if is_infinite {
        labels.push(("infinity, z = 1".into(), 1.0, 1.0, palette::FAR_CAPS));
    } else {
        labels.push(("far plane, z = 1".into(), 1.0, 1.0, palette::EYE));
        labels.extend(
            shows_infinity.then(|| (format!("infinity, z = {end:.*}", decimals + 1), end, -1.0, palette::FAR_CAPS)),
        );
    }
    for (text, z, y, color) in labels {
        if let Some(at) = canvas.place(screen_from_clip, DVec3::new(1.0, y, z)) {
            canvas.label(&text, at, DVec2::new(0.0, -20.0 * y), color);
        }
    }
    let light = eye.clip_from_world() * debugged.light.position;
    if Aabb::CLIP_CUBE.planes().iter().all(|plane| plane.dot(light) >= 0.0) {
        canvas.place(screen_from_clip, light.truncate() / light.w).into_iter().for_each(|at| canvas.sun(at));
    }
    let legend = Legend::new("After projection").line(FRUSTUM, "clip volume, stretched in z");
    Ok(polygons.into_iter().fold(legend, volumes::explain).onto(canvas))
}
