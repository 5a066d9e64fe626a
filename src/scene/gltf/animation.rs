//! Gives a glTF's nodes their keyframes.

use gltf_json::animation::{Interpolation as GltfInterpolation, Property, Sampler};
use gltf_json::validation::Checked::Valid;

use super::accessor::TypedArray;
use super::file::{GltfFile, item};
use super::hierarchy::Hierarchy;
use crate::limits;
use crate::scene::nodes::{Interpolation, Track};
use crate::scene::rules::{self, Checked};

/// Animates the nodes that carry something and their ancestors, apart from the joints of `skins`.
///
/// Blender writes one animation for each object, and a game has several clips for the same nodes. So every animation
/// plays, unless an earlier one moves any of its nodes.
pub fn attach(
    file: &GltfFile,
    hierarchy: &mut Hierarchy,
    skins: impl Iterator<Item = usize>,
    carriers: impl Iterator<Item = usize>,
) -> Checked<()> {
    let Hierarchy { tree, places, .. } = hierarchy;
    let mut matters = vec![false; places.len()];
    carriers.for_each(|place| matters[place] = true);
    for (place, node) in tree.nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent.filter(|_| matters[place]) {
            matters[parent] = true;
        }
    }
    skins.flat_map(|skin| &file.root.skins[skin].joints).for_each(|joint| matters[places[joint.value()]] = false);

    let (mut is_taken, mut keyframes) = (vec![false; places.len()], 0);
    for (number, animation) in file.root.animations.iter().enumerate() {
        let mut tracks = Vec::new();
        for (channel_number, channel) in animation.channels.iter().enumerate() {
            let at_channel = |cause| format!("animation {number}, channel {channel_number}: {cause}");
            item(&file.root.nodes, channel.target.node, "node").map_err(at_channel)?;
            let place = places[channel.target.node.value()];
            let slot = match channel.target.path {
                Valid(Property::Scale) => 0,
                Valid(Property::Rotation) => 1,
                Valid(Property::Translation) => 2,
                _ => continue,
            };
            if is_taken[place] {
                tracks.clear();
                break;
            }
            if matters[place] {
                let sampler = item(&animation.samplers, channel.sampler, "sampler").map_err(at_channel)?;
                let width = if slot == 1 { 4 } else { 3 };
                tracks.push((place, slot, track(file, sampler, width, &mut keyframes).map_err(at_channel)?));
            }
        }
        // A clip that only holds a pose leaves its nodes to the next.
        if tracks.iter().any(|(.., track)| track.moves()) {
            for (place, slot, track) in tracks {
                is_taken[place] = true;
                tree.duration = tree.duration.max(track.times[track.times.len() - 1]);
                tree.nodes[place].tracks[slot] = Some(track);
            }
        }
    }
    Ok(())
}

/// `keyframes` counts those of the whole file.
fn track(file: &GltfFile, sampler: &Sampler, width: usize, keyframes: &mut usize) -> Checked<Track> {
    let (interpolation, values_per_key) = match sampler.interpolation {
        Valid(GltfInterpolation::Step) => (Interpolation::Step, 1),
        Valid(GltfInterpolation::Linear) => (Interpolation::Linear, 1),
        Valid(GltfInterpolation::CubicSpline) => (Interpolation::CubicHermite, 3),
        _ => return Err("its `interpolation` is not LINEAR, STEP or CUBICSPLINE".into()),
    };
    let times = TypedArray::open(file, sampler.input, "`input`", &[1])?;
    let values = TypedArray::open(file, sampler.output, "`output`", &[width])?;
    if times.count == 0 || values.count != values_per_key * times.count {
        return Err(format!("it has {} times, but {} values", times.count, values.count));
    }
    *keyframes += times.count;
    limits::KEYFRAMES.check(*keyframes).map_err(|error| error.to_string())?;
    let times: Vec<f64> = (0..times.count).map(|key| times.get::<1>(key)[0]).collect();
    let values: Vec<_> = (0..values.count).map(|key| values.vec4(key)).collect();
    rules::numbers(times.iter().copied().chain(values.iter().flat_map(|value| value.to_array())))?;
    if !times.is_sorted() {
        return Err("its times are not in order".into());
    }
    Ok(Track { times, values, interpolation })
}
