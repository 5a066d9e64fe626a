//! Decides whether the alpha of a colour texture is opacity, in formats that do not say. It is often gloss or a mask.

use std::path::Path;

use glam::Vec2;

use super::assets::Assets;
use super::words::excerpt;
use super::{Image, Material};
use crate::Error;
use crate::geometry::{R2_STEP, Soup};

/// The points of a material's surface at which its alpha is read.
const SAMPLES: f64 = 16_384.0;

/// What the alpha of a colour texture does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum AlphaUse {
    /// What a glTF says; otherwise it cuts holes if it looks like opacity
    #[default]
    Auto,
    /// It cuts holes
    Cut,
    /// Nothing
    Ignore,
}

impl AlphaUse {
    pub const NAMES: [(&str, Self); 3] = [("auto", Self::Auto), ("cut", Self::Cut), ("ignore", Self::Ignore)];
}

/// How many of a material's samples have each kind of alpha.
#[derive(Clone, Copy, Default)]
pub struct AlphaTally {
    clear: u32,
    partial: u32,
    solid: u32,
    passing: u32,
}

impl AlphaTally {
    fn add(&mut self, alpha: f32) {
        *match alpha {
            ..16.0 => &mut self.clear,
            240.0.. => &mut self.solid,
            _ => &mut self.partial,
        } += 1;
        self.passing += u32::from(alpha >= 127.5);
    }

    fn total(self) -> u32 {
        self.clear + self.partial + self.solid
    }

    /// Foliage is clear or solid, with a fringe between, and leaves something to see. Gloss takes any value.
    pub fn is_opacity(self) -> bool {
        let leaves_something = self.solid > 0 || 50 * self.passing > self.total();
        leaves_something && self.partial <= self.clear + self.solid
    }

    pub fn has_no_holes(self) -> bool {
        self.passing == self.total()
    }

    pub fn is_all_clear(self) -> bool {
        self.clear == self.total()
    }
}

/// Keeps or drops the holes of some materials, given by number and name, whose only evidence is their texture's alpha.
pub fn judge(
    (path, soup): (&Path, &Soup),
    materials: &mut [Option<Material>],
    doubtful: &[(usize, &str)],
    alpha: AlphaUse,
    assets: &mut Assets,
) {
    if alpha == AlphaUse::Cut || doubtful.is_empty() {
        return;
    }
    let mut textures = vec![None; materials.len()];
    doubtful
        .iter()
        .for_each(|&(number, _)| textures[number] = materials[number].as_ref().and_then(|own| own.texture.as_deref()));
    let tallies = if alpha == AlphaUse::Auto { tallies(std::slice::from_ref(soup), &textures) } else { Vec::new() };
    let (mut cut, mut ignored) = (Vec::new(), Vec::new());
    for &(number, name) in doubtful {
        match tallies.get(number) {
            Some(tally) if tally.has_no_holes() => continue,
            Some(tally) if tally.is_opacity() => {
                cut.push(name);
                continue;
            }
            Some(_) => ignored.push(name),
            None => {}
        }
        if let Some(texture) = materials[number].as_mut().and_then(|material| material.texture.as_mut()) {
            *texture = texture.without_holes().into();
        }
    }
    let remedy = |value: &str| format!("use `--alpha {value}`, or `alpha = \"{value}\"` in a scene");
    if !cut.is_empty() {
        let cause = format!("holes are cut in {} on the evidence of a texture's alpha alone", listed(&cut));
        assets.warn(Error::file(path, format!("{cause}; if that is gloss or a mask, {}", remedy("ignore"))));
    }
    if !ignored.is_empty() {
        let cause = format!("the texture's alpha in {} looks like gloss or a mask, and is ignored", listed(&ignored));
        assets.warn(Error::file(path, format!("{cause}; to cut holes by it, {}", remedy("cut"))));
    }
}

fn listed(names: &[&str]) -> String {
    let first: Vec<String> = names.iter().take(3).map(|name| format!("`{}`", excerpt(name))).collect();
    first.join(", ") + &if names.len() > 3 { format!(" and {} more", names.len() - 3) } else { String::new() }
}

/// Samples each material's texture evenly over the surface that uses it, since an atlas holds much that is not used.
pub fn tallies(soups: &[Soup], textures: &[Option<&Image>]) -> Vec<AlphaTally> {
    let mut tallies = vec![AlphaTally::default(); textures.len()];
    if textures.iter().all(Option::is_none) {
        return tallies;
    }
    let triangles = || soups.iter().flat_map(|soup| soup.areas().enumerate().map(move |(at, area)| (soup, at, area)));
    let (mut areas, mut due) = (vec![0.0; textures.len()], vec![0.5; textures.len()]);
    triangles().for_each(|(soup, triangle, area)| areas[soup.material(triangle)] += area);
    for (soup, triangle, area) in triangles().filter(|(.., area)| *area > 0.0) {
        let number = soup.material(triangle);
        let Some(texture) = textures[number] else { continue };
        due[number] += SAMPLES * area / areas[number];
        while due[number] >= 1.0 {
            due[number] -= 1.0;
            let uv = sample_point([0, 1, 2].map(|corner| soup.corner_uv(triangle, corner)), tallies[number].total());
            tallies[number].add(texture.nearest_alpha(uv));
        }
    }
    tallies
}

/// A point of a triangle, from the R2 low-discrepancy sequence.
fn sample_point([a, b, c]: [Vec2; 3], index: u32) -> Vec2 {
    let at = (0.4 + R2_STEP * f64::from(index)).fract().as_vec2();
    let at = if at.element_sum() > 1.0 { 1.0 - at } else { at };
    a + (b - a) * at.x + (c - a) * at.y
}
