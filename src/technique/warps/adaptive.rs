//! Adaptive shadow maps: one coarse map of the whole scene, and a quadtree of fine pages wherever the eye sees a
//! shadow's edge too closely for it. Pages outlast the frame, within a cap on their memory.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use glam::{DMat4, DVec3, UVec2};

use super::pages::Pages;
use super::sample_distribution::{self, PixelSample, Square};
use crate::Result;
use crate::frame::{Frame, MapContent, MapLayer, Shader};
use crate::gl::{Format, Texture, TextureDesc};
use crate::posed::LightSample;
use crate::technique::maps::map::{depth_pass, draw_map};
use crate::technique::maps::parts::{
    Bias, Faces, Filter, FilterKind, FocusMode, FocusSettings, Layer, MapSettings, SIZE, ShadowMapper,
    ShadowProjection, Storage, reuse,
};
use crate::technique::prelude::*;

pub static ADAPTIVE: Technique = Technique {
    name: "adaptive",
    family: Family::Warp,
    summary: "Refines a quadtree of small pages along the shadow edges in view, and keeps them between frames.",
    source: "Fernando, Fernandez, Bala and Greenberg 2001",
    views: ViewGroup::OF_MAPS,
    read: read::<Adaptive>,
};

const MEMORY: Opt<u32> =
    Opt::whole("memory", 64, [1, 2048], "Megabytes for the coarse maps and the pages of all lights together.");
const PAGE: Opt<u32> = Opt::whole("page", 256, [32, 1024], "Texels a side of a page.");
const ROUNDS: Opt<u32> =
    Opt::whole("rounds", 4, [0, 16], "How often a view is searched for edges that need finer pages.");

/// In a window, a frame draws at most this many pages and leaves the rest to the next.
const PAGES_A_FRAME: usize = 24;
const TREE_WIDTH: usize = 256;

/// One light's pages, and what they were drawn for.
#[derive(Default)]
struct AdaptiveState {
    pages: Pages,
    texture: Option<Rc<Texture>>,
    /// With the number of rounds that were asked for.
    signature: (u64, u32),
    /// The eye's matrix, the picture's size and the world's origin.
    view: Option<(DMat4, UVec2, DVec3)>,
    /// How many searches of this view have had all of their pages drawn.
    rounds: u32,
}

struct Adaptive {
    megabytes: u32,
    page: u32,
    rounds: u32,
    map: MapSettings,
}

impl Algorithm for Adaptive {
    fn read(options: &mut Options) -> Self {
        let [megabytes, page, rounds] = [MEMORY, PAGE, ROUNDS].map(|option| options.read(option));
        let focus = FocusSettings::new(options.read(SIZE), options.read(FocusMode::OPTION.only(&["scene"])));
        let filter = Filter::read_kind(options, FilterKind::OPTION.only(&["hardware", "nearest"]));
        let storage = Storage { faces: options.read(Faces::OPTION), ..Storage::plain(options, &filter) };
        Self {
            megabytes,
            page,
            rounds,
            map: MapSettings::new(focus, filter, storage, Bias::read_offset(options, &filter), options),
        }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let mapper = ShadowMapper::new(frame, &self.map)?;
        for light in frame.light_samples() {
            let projection = mapper.uniform(&light)?;
            let coarse = draw_map(&mapper, &light, &projection, 0)?;
            let pool = self.page_pool(frame, &light, coarse.texture.desc.bytes())?;

            let keeps = frame.may_reuse() && light.sample.is_none();
            let kept = if keeps {
                frame.cache.kept(light.index, || Ok(RefCell::<AdaptiveState>::default()))?
            } else {
                Rc::default()
            };
            let kept = &mut *kept.borrow_mut();
            let signature = (reuse::signature(frame, &self.map, &light, &projection), self.rounds);
            if kept.signature != signature || !kept.texture.as_ref().is_some_and(|texture| Rc::ptr_eq(texture, &pool)) {
                *kept = AdaptiveState { texture: Some(pool.clone()), signature, ..AdaptiveState::default() };
            }
            let view = Some((frame.eye.clip_from_world(), frame.size, frame.scene.origin));
            if std::mem::replace(&mut kept.view, view) != view {
                kept.pages.change_view();
                kept.rounds = 0;
            }

            while kept.rounds < self.rounds {
                let test = coarse.test.clone().with(&paged(frame, &projection, &pool, &kept.pages)?);
                let samples = sample_distribution::measure(frame, projection.layers.len(), &test)?;
                let wanted = wanted_pages(&samples, &projection, pool.desc);
                let missing: Vec<Square> = wanted.into_iter().filter(|&square| !kept.pages.keep(square)).collect();
                let allotted = missing
                    .into_iter()
                    .map_while(|square| Some((square, kept.pages.allot(square, pool.desc.depth as usize)?)));
                let allotted: Vec<(Square, usize)> =
                    allotted.take(if keeps { PAGES_A_FRAME } else { usize::MAX }).collect();
                for &(square, slot) in &allotted {
                    let page = page_projection(&projection, square, pool.desc);
                    let target = frame.cache.depth_target(&pool, slot as u32)?;
                    depth_pass(&mapper, &light, (&page, &page.layers[0]), &target)?;
                }
                kept.rounds = if allotted.is_empty() {
                    u32::MAX
                } else {
                    kept.rounds + u32::from(!keeps || allotted.len() < PAGES_A_FRAME)
                };
                if keeps {
                    frame.context.refining.set(frame.context.refining.get() || kept.rounds < self.rounds);
                    break;
                }
            }

            frame.capture.count("pages", kept.pages.len() as u64);
            let lookup = paged(frame, &projection, &pool, &kept.pages)?;
            mapper.shade(&light, &coarse.test.with(&lookup))?;
            frame.debug_output(|debug| {
                debug.lookup = debug.lookup.take().map(|coarse| coarse.with(&lookup));
                debug.tiles = projection.layers.iter().map(|layer| (1, layer.clip_from_world)).collect();
                for (square, slot) in kept.pages.squares().zip(0..) {
                    let page = page_projection(&projection, square, pool.desc);
                    debug.tiles.push((1 << square.level, page.layers[0].clip_from_world));
                    debug
                        .layers
                        .extend(page.debug(&pool, MapContent::Depth).map(|shown| MapLayer { layer: slot, ..shown }));
                }
            });
        }
        Ok(())
    }
}

impl Adaptive {
    /// As many pages as this light's part of the memory leaves room for, after its coarse map.
    fn page_pool(&self, frame: &Frame, light: &LightSample, coarse_bytes: usize) -> Result<Rc<Texture>> {
        let page = TextureDesc::flat(Format::Depth24, self.page, self.page);
        let bytes = self.megabytes as usize * 1_000_000 / frame.scene.lights.len();
        let pages = (bytes.saturating_sub(coarse_bytes) / page.bytes()).min(frame.gl.driver().max_layers as usize);
        if pages < 2 {
            let min = (frame.scene.lights.len() * (coarse_bytes + 2 * page.bytes())).div_ceil(1_000_000);
            let cause = "coarse maps of this size leave no room for pages";
            return Err(frame.refuse(cause, Advice::option("memory", min)));
        }
        frame.cache.texture_for(frame.may_reuse().then_some(light.index), "pages", page.with_layers(pages as u32))
    }
}

/// The squares that would give each edge pixel a texel of its own, those that serve most pixels first. If they would
/// not fit, with some room left for edges that only finer pages will reveal, all are made coarser alike.
fn wanted_pages(samples: &[PixelSample], projection: &ShadowProjection, pool: TextureDesc) -> Vec<Square> {
    let edges: Vec<&PixelSample> = samples.iter().filter(|sample| sample.on_edge).collect();
    let inner = f64::from(pool.width - 2);
    let mut coarsening = 1.0;
    loop {
        let mut pixels: HashMap<Square, u32> = HashMap::new();
        for sample in &edges {
            let level = (sample.wanted / coarsening / inner).log2().ceil().max(1.0);
            if sample.wanted / coarsening > f64::from(projection.size.x) {
                *pixels.entry(Square::holding(sample, level as u32)).or_default() += 1;
            }
        }
        if 4 * pixels.len() <= 3 * pool.depth as usize {
            let mut squares: Vec<Square> = pixels.keys().copied().collect();
            squares.sort_by_key(|square| (std::cmp::Reverse(pixels[square]), *square));
            return squares;
        }
        coarsening *= std::f64::consts::SQRT_2;
    }
}

/// A square with a border of one texel, for the filter.
fn page_projection(projection: &ShadowProjection, square: Square, pool: TextureDesc) -> ShadowProjection {
    let [min, max] = square.corners(1.0 / f64::from(pool.width - 2));
    let layer: Layer = projection.layers[square.layer].tile(format!("page {square}"), min, max);
    ShadowProjection::new(vec![layer], UVec2::splat(pool.width))
}

/// Uploads the quadtree, and returns what makes the coarse map's test look for a page first.
fn paged(frame: &Frame, projection: &ShadowProjection, pool: &Rc<Texture>, pages: &Pages) -> Result<Shader> {
    let mut tree = pages.tree(projection.layers.len());
    tree.resize(tree.len().next_power_of_two().max(16 * TREE_WIDTH), [-1.0; 2]);
    let texture = frame
        .cache
        .texture("quadtree", TextureDesc::flat(Format::Rg32f, TREE_WIDTH as u32, (tree.len() / TREE_WIDTH) as u32))?;
    frame.gl.tex_image(&texture, tree.as_flattened());
    let shader = Shader::default()
        .flag("PAGED", true)
        .define("WIDTH", TREE_WIDTH)
        .uniform("page_size", f64::from(pool.desc.width));
    Ok(shader.texture("tree", &texture).texture("pages", pool))
}
