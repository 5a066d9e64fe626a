//! What a page adds to a picture: markers over it, and its legend under it. They are text and not pixels, so they keep
//! their size on a small screen, and the picture stays the one that its command draws.

use glam::DVec2;
use minijinja::{Value, context};

use crate::lesson::SceneLabel;
use crate::lesson::overlay::{self, LightMarker};
use crate::picture::{LegendEntry, LegendKey};
use crate::{Picture, Scene, Shot};

/// Tags are laid out for a picture as narrow as a phone's, so they are clear of each other at any size. In CSS pixels.
const PHONE_WIDTH: f64 = 340.0;
const LETTER: f64 = 6.6;
const TAG_PADDING: DVec2 = DVec2::new(10.0, 17.0);
const LEADER: f64 = 12.0;
/// How near the edge a light's marker may be.
const LIGHT_MARGIN: f64 = 19.0;

/// The lights, the probed point and the labels on a picture from the eye, in per cent from its top left.
pub fn markers(scene: &Scene, shot: &Shot, probe: Option<[f64; 2]>, labels: &[SceneLabel]) -> Value {
    let aspect = f64::from(shot.width) / f64::from(shot.height);
    let room = DVec2::new(PHONE_WIDTH, PHONE_WIDTH / aspect);
    let in_room = |at: DVec2| (at * DVec2::new(1.0, -1.0) + 1.0) / 2.0 * room;
    let percent = |at: DVec2| (100.0 * at / room).to_array().map(|part| format!("{part:.1}")).to_vec();
    let reach = (1.0 - 2.0 * LIGHT_MARGIN / room).max(DVec2::splat(0.1));
    let lights = scene.lights.iter().map(|light| {
        let marker = LightMarker::new(&light.at(shot.time), &scene.camera, aspect, reach);
        let outward = in_room(marker.at) - room / 2.0;
        let degrees = (marker.fraction < 1.0).then(|| format!("{:.0}", outward.to_angle().to_degrees()));
        context!(at => percent(in_room(marker.at)), degrees)
    });
    let placed = labels.iter().filter_map(|label| Some((label, in_room(label.place(&scene.camera, aspect)?))));
    let size = |label: &SceneLabel| TAG_PADDING + DVec2::X * LETTER * label.text.chars().count() as f64;
    let tags: Vec<(DVec2, DVec2)> = placed.clone().map(|(label, point)| (point, size(label))).collect();
    let labels = placed.zip(overlay::arrange(&tags, room, LEADER)).map(
        |((label, point), centre)| context!(text => label.text.as_str(), at => percent(point), tag => percent(centre)),
    );
    context! {
        lights => lights.collect::<Vec<_>>(), labels => labels.collect::<Vec<_>>(),
        probe => probe.map(|at| percent(DVec2::from(at) * room)),
    }
}

pub fn legend(picture: &Picture) -> Vec<Value> {
    let hex = |[red, green, blue]: &[u8; 3]| format!("#{red:02x}{green:02x}{blue:02x}");
    let entry = |LegendEntry { text, key }: &LegendEntry| {
        let (kind, colors) = match key {
            LegendKey::Title => ("title", Vec::new()),
            LegendKey::Note => ("remark", Vec::new()),
            LegendKey::Swatch(color) => ("swatch", vec![hex(color)]),
            LegendKey::Line { color, dashed } => (if *dashed { "dashes" } else { "line" }, vec![hex(color)]),
            LegendKey::Ramp(colors) => ("ramp", colors.iter().map(hex).collect()),
        };
        context!(text => text.as_str(), kind, colors)
    };
    picture.legend().iter().map(entry).collect()
}
