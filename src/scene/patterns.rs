//! Generated textures, which a scene names as `builtin:NAME`.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::Image;
use crate::error::unknown;
use crate::{Error, Result};

pub const PREFIX: &str = "builtin:";

/// The sRGB colour and alpha at a point of the unit square.
type Paint = fn(Vec2) -> Vec4;

/// Each pattern's name, its side in texels, and its paint.
const PATTERNS: [(&str, u32, Paint); 4] =
    [("checker", 256, checker), ("fence", 256, fence), ("window", 512, window), ("falloff", 256, falloff)];

pub fn generate(name: &str) -> Result<Image> {
    let Some(&(_, side, paint)) = PATTERNS.iter().find(|pattern| pattern.0 == name) else {
        return Err(Error::Invalid(unknown("built-in texture", name, PATTERNS.map(|pattern| pattern.0))));
    };
    let texel = |x: u32, y: u32| {
        let offsets = [(0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)].map(Vec2::from);
        let sum: Vec4 =
            offsets.iter().map(|offset| paint((Vec2::new(x as f32, y as f32) + offset) / side as f32)).sum();
        (sum / 4.0 * 255.0).round().to_array().map(|channel| channel as u8).into()
    };
    Ok(Image::new(format!("{PREFIX}{name}").into(), RgbaImage::from_fn(side, side, texel)))
}

/// Two squares by two, pale enough to be tinted and to show shadows.
fn checker(at: Vec2) -> Vec4 {
    Vec3::splat(if (at.x < 0.5) == (at.y < 0.5) { 0.95 } else { 0.8 }).extend(1.0)
}

/// A trellis of diagonal laths with holes between them.
fn fence(at: Vec2) -> Vec4 {
    let on_lath = |across: f32| (across - across.round()).abs() < 0.13;
    let (front, back) = (on_lath(at.x + at.y), on_lath(at.x - at.y));
    Vec3::splat(if back && !front { 0.86 } else { 0.96 }).extend(f32::from(front || back))
}

/// A rose window: rings of coloured panes between black leads.
fn window(at: Vec2) -> Vec4 {
    const LEAD: f32 = 0.014;
    const GOLD: Vec3 = Vec3::new(1.0, 0.85, 0.45);
    const RUBY: Vec3 = Vec3::new(1.0, 0.42, 0.38);
    const BLUE: Vec3 = Vec3::new(0.45, 0.68, 1.0);
    const GREEN: Vec3 = Vec3::new(0.5, 0.92, 0.65);
    const CLEAR: Vec3 = Vec3::new(1.0, 0.97, 0.88);
    /// Each ring's inner and outer radius, its number of panes, and the two colours that alternate around it.
    const RINGS: [(f32, f32, f32, [Vec3; 2]); 3] =
        [(0.18, 0.46, 8.0, [RUBY, CLEAR]), (0.46, 0.78, 16.0, [BLUE, CLEAR]), (0.78, 0.97, 24.0, [GOLD, GREEN])];

    let point = 2.0 * at - 1.0;
    let (radius, turn) = (point.length(), (point.to_angle() / TAU).rem_euclid(1.0));
    let pane = RINGS.iter().find_map(|&(inner, outer, panes, colors)| {
        let from_spoke = (turn * panes - (turn * panes).round()).abs() / panes * TAU * radius;
        let clear = from_spoke.min(radius - inner).min(outer - radius) > LEAD;
        clear.then_some(colors[(turn * panes) as usize % 2])
    });
    let centre = (radius < RINGS[0].0 - LEAD).then_some(GOLD);
    pane.or(centre).unwrap_or(Vec3::ZERO).extend(1.0)
}

/// White in the middle, fading smoothly to black at the rim of the inscribed circle.
fn falloff(at: Vec2) -> Vec4 {
    Vec3::splat((1.0 - (2.0 * at - 1.0).length_squared()).max(0.0)).extend(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_fence_has_holes_and_projected_textures_are_black_in_their_corners() {
        for (name, side, _) in PATTERNS {
            let texture = generate(name).unwrap();
            assert_eq!(texture.cut_out, name == "fence");
            if matches!(name, "window" | "falloff") {
                assert_eq!(texture.pixels[(0, 0)].0, [0, 0, 0, 255]);
                assert_eq!(texture.pixels[(side / 2, side / 2)][0], 255);
            }
        }
    }
}
