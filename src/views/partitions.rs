//! Which part of a map serves each pixel.

use std::collections::BTreeMap;

use super::readings::{MapReader, Place, with_unmapped};
use super::subject::Subject;
use crate::figure::palette::{self, Color};
use crate::figure::{Canvas, Legend};
use crate::frame::DebugOutputs;
use crate::{Picture, Result};

/// The partitions that a legend has room to name.
const MAX_NAMED: usize = 10;

pub fn draw(subject: &Subject) -> Result<Picture> {
    let debugged = subject.inspect()?;
    let readings = MapReader::of(&debugged).ok_or_else(|| subject.missing())?.at_pixels::<Place>()?;
    let (debug, relief) = (&debugged.debug, debugged.relief(true)?);
    let layer_at = |index: usize| readings[index].layer();
    let mut served: BTreeMap<usize, usize> = BTreeMap::new();
    (0..readings.len()).filter_map(layer_at).for_each(|layer| *served.entry(layer).or_default() += 1);

    let colors: BTreeMap<usize, Color> = served.keys().map(|&layer| (layer, pale(layer_color(debug, layer)))).collect();
    let color = |index: usize| layer_at(index).map_or(palette::WHITE, |layer| colors[&layer]);
    let mut canvas = Canvas::painted(subject.size, |index| relief(index, color(index)));
    let legend = if debug.tiles.is_empty() {
        by_partition(debug, &served)
    } else {
        canvas.borders(palette::INK, 0.8, layer_at);
        by_level(debug, &served)
    };
    Ok(with_unmapped(legend, &readings, palette::WHITE).onto(canvas))
}

/// Every partition, whether or not it has a layer or a pixel.
fn by_partition(debug: &DebugOutputs, served: &BTreeMap<usize, usize>) -> Legend {
    let (legend, layers) = (Legend::new("Pixels served by"), debug.layers.iter().map(|layer| &layer.name));
    let names: Vec<&String> =
        if debug.partitions.is_empty() { layers.clone().collect() } else { debug.partitions.iter().collect() };
    if names.len() > MAX_NAMED {
        return legend.note(format_args!("{} of {} parts of the map, a colour for each", served.len(), names.len()));
    }
    names.into_iter().enumerate().fold(legend, |legend, (index, name)| {
        let layer = if debug.partitions.is_empty() { Some(index) } else { layers.clone().position(|own| own == name) };
        let pixels = layer.map(|layer| percent(served.get(&layer).copied().unwrap_or(0), served));
        let text = format!("{}: {}", spoken(name), pixels.unwrap_or("no shadow, so no map".into()));
        legend.swatch(pale(palette::category(index)), text)
    })
}

/// Every level of refinement, with its number of tiles.
fn by_level(debug: &DebugOutputs, served: &BTreeMap<usize, usize>) -> Legend {
    let mut levels: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
    for (layer, &(across, _)) in debug.tiles.iter().enumerate() {
        let [tiles, pixels] = levels.entry(across).or_default();
        (*tiles, *pixels) = (*tiles + 1, *pixels + served.get(&layer).unwrap_or(&0));
    }
    levels.into_iter().fold(Legend::new("Pixels served by"), |legend, (across, [tiles, pixels])| {
        let name = if across == 1 { level_name(1) } else { format!("{tiles} at {}", level_name(across)) };
        legend.swatch(pale(palette::refinement(across)), format_args!("{name}: {}", percent(pixels, served)))
    })
}

fn percent(pixels: usize, served: &BTreeMap<usize, usize>) -> String {
    match 100.0 * pixels as f64 / served.values().sum::<usize>().max(1) as f64 {
        percent if pixels > 0 && percent <= 0.5 => "under 1%".into(),
        percent => format!("{percent:.0}%"),
    }
}

fn pale(color: Color) -> Color {
    color.lerp(palette::WHITE, 0.2)
}

/// A tile has the colour of its level. A partition keeps its own, even when one before it has no layer.
pub fn layer_color(debug: &DebugOutputs, layer: usize) -> Color {
    if let Some(&(across, _)) = debug.tiles.get(layer) {
        return palette::refinement(across);
    }
    let partition = debug.layers.get(layer).and_then(|own| debug.partitions.iter().position(|name| *name == own.name));
    palette::category(partition.unwrap_or(layer))
}

/// For tiles of which so many would span the whole map.
pub fn level_name(across: u32) -> String {
    match across {
        1 => "the whole map".into(),
        _ if across.is_power_of_two() => format!("level {}", across.ilog2()),
        _ => format!("1/{across} of its width"),
    }
}

pub fn layer_name(debug: &DebugOutputs, layer: usize) -> String {
    debug.layers.get(layer).map_or_else(|| format!("part {layer}"), |layer| spoken(&layer.name).into())
}

fn spoken(name: &str) -> &str {
    if name.is_empty() { "the map" } else { name }
}
