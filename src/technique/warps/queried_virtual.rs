//! Queried virtual shadow maps: a huge map that never exists. Its tiles take turns in one texture, and each at once
//! shadows its own pixels. A tile is quartered for as long as an occlusion query finds that this changes the picture.

use std::collections::VecDeque;

use glam::{DVec2, UVec2, Vec4};

use super::sample_distribution::{self, PixelSample, Square};
use crate::Result;
use crate::frame::{Content, Frame, RenderTarget, Shader};
use crate::gl::{Cap, Format, Framebuffer, Plane};
use crate::posed::LightSample;
use crate::technique::maps::map::draw_map;
use crate::technique::maps::parts::{self, MapSettings, ShadowMapper, ShadowProjection};
use crate::technique::prelude::*;

pub static QUERIED_VIRTUAL: Technique = Technique {
    name: "queried-virtual",
    family: Family::Warp,
    summary: "Shadows the screen tile by tile, and refines a tile while occlusion queries show that it matters.",
    source: "Giegl and Wimmer 2007",
    views: ViewGroup::OF_MAPS,
    read: read::<QueriedVirtual>,
};

const THRESHOLD: Opt<u32> = Opt::whole(
    "threshold",
    100,
    [0, 100_000_000],
    "A tile is refined further if it changed more than this many pixels.",
);
const TILES: Opt<Option<u32>> =
    Opt::auto_whole("tiles", [1, 32], "Use a fixed grid of this many tiles a side, and no queries.");

/// So many tiles keep a texture of their own for the views.
const TILES_SHOWN: usize = 12;

/// One light's shadow, as it is put together on the screen.
struct Deferred<'a> {
    mapper: &'a ShadowMapper<'a>,
    light: &'a LightSample,
    whole: &'a ShadowProjection,
    positions: &'a Framebuffer,
    shadow_mask: &'a RenderTarget,
    tiles: usize,
}

struct QueriedVirtual {
    threshold: u32,
    tiles: Option<u32>,
    map: MapSettings,
}

impl Algorithm for QueriedVirtual {
    fn read(options: &mut Options) -> Self {
        let tiles = options.read(TILES);
        let threshold = options.read_if(tiles.is_none(), "with a fixed grid of tiles", THRESHOLD);
        Self { threshold, tiles, map: MapSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let mut settings = self.map;
        // The views want to know what each tile held, and a texture that compares will not say.
        settings.storage.compares &= !frame.wants_debug_outputs();
        let positions = frame.positions_pass()?;
        let shadow_mask = frame.cache.texture("shadow_mask", frame.screen(Format::Rgba32f))?;
        let shadow_mask = frame.cache.color_target(Content::Vectors, &shadow_mask, None, 0)?;
        let mapper = ShadowMapper::new(frame, &settings)?;
        for light in mapper.light_samples() {
            let whole = mapper.uniform(&light)?;
            let map = draw_map(&mapper, &light, &whole, 0)?;
            frame.debug_output(|debug| {
                debug.tiles = whole.layers.iter().map(|layer| (1, layer.clip_from_world)).collect()
            });
            let samples = sample_distribution::measure(frame, whole.layers.len(), &map.test)?;
            frame.pass(format_args!("Shadow the screen from the whole map of {light}"), &shadow_mask, |gl| {
                gl.clear_color(Vec4::X);
                gl.clear(&[Plane::Color]);
                frame.full_screen_pass(
                    &Shader::new(&["map/deferred.frag"]).with(&map.test).color_of("positions", &positions),
                )
            })?;

            let mut deferred = Deferred {
                mapper: &mapper,
                light: &light,
                whole: &whole,
                positions: &positions,
                shadow_mask: &shadow_mask,
                tiles: 0,
            };
            match self.tiles {
                Some(across) => deferred.grid(&samples, across)?,
                None => deferred.refine(samples, self.threshold.into())?,
            }
            frame.capture.count("tiles", deferred.tiles as u64);
            frame.debug_output(|debug| {
                debug.lookup = debug.lookup.take().map(|lookup| lookup.with(&parts::deferred(&shadow_mask, &positions)))
            });
            mapper.shade(&light, &Shader::screen_mask(&shadow_mask))?;
        }
        Ok(())
    }
}

impl Deferred<'_> {
    /// The paper's first form, with every tile that any pixel falls in.
    fn grid(&mut self, samples: &[PixelSample], across: u32) -> Result<()> {
        let tile_of = |sample: &PixelSample| {
            (sample.layer, (sample.st * f64::from(across)).as_uvec2().min(UVec2::splat(across - 1)).to_array())
        };
        let mut samples = samples.to_vec();
        samples.sort_by_key(tile_of);
        for inside in samples.chunk_by(|a, b| tile_of(a) == tile_of(b)).filter(|_| across > 1) {
            let (layer, [x, y]) = tile_of(&inside[0]);
            let corners = [UVec2::new(x, y), UVec2::new(x + 1, y + 1)]
                .map(|corner| corner.as_dvec2() / f64::from(across) * 2.0 - 1.0);
            self.tile(format!("{x},{y} of {across}"), layer, corners, inside, false)?;
        }
        Ok(())
    }

    /// Quarters tiles, coarse ones first. A quarter that no pixel falls in is never drawn; nor, after the first
    /// four, is one that is finer than all of its pixels need.
    fn refine(&mut self, samples: Vec<PixelSample>, threshold: u64) -> Result<()> {
        let mut waiting = VecDeque::from([(1, samples)]);
        while let Some((level, mut samples)) = waiting.pop_front() {
            let parents_texels = f64::from(self.whole.size.x << (level - 1));
            samples.sort_by_cached_key(|sample| Square::holding(sample, level));
            for inside in samples.chunk_by(|a, b| Square::holding(a, level) == Square::holding(b, level)) {
                let square = Square::holding(&inside[0], level);
                if (level == 1 || inside.iter().any(|sample| sample.wanted > parents_texels))
                    && self.tile(square.to_string(), square.layer, square.corners(0.0), inside, true)? > threshold
                {
                    waiting.push_back((level + 1, inside.to_vec()));
                }
            }
        }
        Ok(())
    }

    /// Draws a tile's map and shadows its pixels. If `queried`, returns how many of them changed.
    fn tile(
        &mut self,
        name: String,
        layer: usize,
        [min, max]: [DVec2; 2],
        inside: &[PixelSample],
        queried: bool,
    ) -> Result<u64> {
        let (frame, size) = (self.mapper.frame, self.whole.size);
        let reach = self.mapper.settings.filter.reach(self.light);
        let penumbra = self.whole.layers[layer].penumbra_reach(self.light, reach.light_radius);
        let border = (max - min) * reach.border(size) + penumbra;
        let projection = ShadowProjection::new(
            vec![self.whole.layers[layer].tile(format!("tile {name}"), min - border, max + border)],
            size,
        );
        self.tiles += 1;
        let shown = frame.wants_debug_outputs() && self.tiles <= TILES_SHOWN;
        let map = draw_map(self.mapper, self.light, &projection, if shown { self.tiles + 1 } else { 1 })?;
        let across = 2.0 / (max.x - min.x);
        frame.debug_output(|debug| {
            debug.layers.truncate(self.whole.layers.len() + TILES_SHOWN);
            debug.tiles.push((across.round() as u32, projection.layers[0].clip_from_world));
        });

        let (shown_layer, level) = (self.whole.layers.len() + self.tiles - 1, across.log2().round());
        let shader = Shader::new(&["map/deferred.frag"]).with(&map.test).color_of("positions", self.positions);
        let shader = shader.flag("TILE", true).uniform("border", border / (max - min + 2.0 * border));
        let shader = shader.uniform("tile_layer", shown_layer as i32).uniform("tile_level", level as i32);
        let (min, max) = inside
            .iter()
            .fold((UVec2::MAX, UVec2::ZERO), |(min, max), sample| (min.min(sample.pixel), max.max(sample.pixel + 1)));
        let fill = |shader: &Shader| {
            frame.gl.enable(Cap::ScissorTest);
            frame.gl.scissor(min.x as i32, min.y as i32, (max.x - min.x) as i32, (max.y - min.y) as i32);
            frame.full_screen_pass(shader)
        };

        let mut changed = 0;
        if queried {
            let changes = frame.cache.texture("changes", frame.screen(Format::R8))?;
            let changes = frame.cache.color_target(Content::Mask, &changes, None, 0)?;
            frame.pass(format_args!("Count the pixels that tile {name} changes"), &changes, |gl| {
                gl.clear_color(Vec4::ZERO);
                gl.clear(&[Plane::Color]);
                changed = gl
                    .samples_passed(|| {
                        fill(&shader.clone().flag("CHANGES", true).color_of("shadow_mask", self.shadow_mask))
                    })?
                    .result();
                frame.capture.count("pixels changed", changed);
                Ok(())
            })?;
        }
        frame.pass(format_args!("Shadow the pixels of tile {name}"), self.shadow_mask, |_| fill(&shader))?;
        Ok(changed)
    }
}
