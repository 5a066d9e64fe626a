//! The colours of every figure. One thing keeps one colour from view to view.

use glam::Vec3;

/// sRGB, from 0 to 1.
pub type Color = Vec3;

const fn hex(code: u32) -> Color {
    let [_, red, green, blue] = code.to_be_bytes();
    Color::new(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0)
}

pub const PAPER: Color = hex(0xf7f6f2);
pub const WHITE: Color = Color::ONE;
pub const INK: Color = hex(0x20242c);
pub const GREY: Color = hex(0x8a909c);
pub const RULE: Color = hex(0xd3d4d6);

pub const RED: Color = hex(0xe02d2d);
pub const BLUE: Color = hex(0x1f66e0);
pub const GREEN: Color = hex(0x22a556);
pub const TEAL: Color = hex(0x0e9aa7);

pub const EYE: Color = BLUE;
pub const LIGHT: Color = hex(0xee9500);
pub const SUN: Color = hex(0xffd23f);
pub const SUNLIT: Color = hex(0xfff6d8);
pub const SHADOW: Color = hex(0x4a5578);

pub const SILHOUETTE: Color = hex(0xd6195e);
pub const SIDES: Color = hex(0xffb322);
pub const NEAR_CAPS: Color = hex(0x14b089);
pub const FAR_CAPS: Color = hex(0x8357e6);

/// What the map holds.
pub const OCCLUDER_DEPTH: Color = SILHOUETTE;
/// Where no map reaches.
pub const UNMAPPED: Color = hex(0xc9d8ea);

pub fn from_bytes([red, green, blue, _]: [u8; 4]) -> Color {
    Color::new(red.into(), green.into(), blue.into()) / 255.0
}

pub fn to_bytes(color: Color) -> [u8; 4] {
    let [red, green, blue] = (color * 255.0 + 0.5).to_array();
    [red as u8, green as u8, blue as u8, 255]
}

/// A colour for each of any number of things, unlike its neighbours'.
pub fn category(index: usize) -> Color {
    const FIRST: [u32; 8] = [0x4e9be6, 0xf59a38, 0x58bb6a, 0xe8605f, 0xa681dd, 0xe9cf45, 0x3fc1bd, 0xee8ac2];
    let round = (index / FIRST.len() % 4096) as f32;
    let (own, next) = (hex(FIRST[index % FIRST.len()]), hex(FIRST[(index + 3) % FIRST.len()]));
    own.lerp(next, 0.5 * (round * 0.618).fract()) * (1.0 - 0.35 * (round * 0.755).fract())
}

/// A colour for an ID. Zero, which is none, is white.
pub fn id(id: u32) -> Color {
    id.checked_sub(1).map_or(WHITE, |index| category((index + index / 256 + index / 65_536) as usize))
}

/// A colour for each wire figure that a technique adds to the eye's and the light's.
pub fn outline(index: usize) -> Color {
    [GREEN, FAR_CAPS, RED, TEAL, INK][index % 5]
}

/// Green for 0 and red for 1, as NVIDIA's slides have them; then warm above and blue below. The green is much the
/// paler, so that the two can be told apart without their hues.
pub fn count(count: i32) -> Color {
    const ABOVE: [u32; 6] = [0xe0302a, 0xff9626, 0xffe04a, 0xf068c0, 0x8a35cc, 0x3d1a66];
    const BELOW: [u32; 4] = [0x62cdf0, 0x2b84e8, 0x1747b0, 0x0c2a52];
    let pick = |codes: &[u32]| hex(codes[(count.unsigned_abs() as usize - 1).min(codes.len() - 1)]);
    match count {
        0 => hex(0xa6e3a1),
        1.. => pick(&ABOVE),
        _ => pick(&BELOW),
    }
}

/// The counts that [`count`] tells apart.
pub const COUNTS: std::ops::RangeInclusive<i32> = -4..=6;

/// The grey of a depth: from dark at 0 to pale at 1, short of the white that means "nothing here".
pub fn depth(fraction: f32) -> Color {
    Color::splat(0.06 + 0.84 * fraction)
}

/// A heat map: from pale yellow at 0 through red to dark purple at 1.
pub fn heat(fraction: f32) -> Color {
    blend(&[0xfff3b0, 0xffd23f, 0xff8c2b, 0xe8392f, 0xb01e8c, 0x5e219c, 0x1d1147], fraction)
}

/// A colour for a part of a map, by how many such parts would span the whole: through the spectrum as they shrink.
pub fn refinement(across: u32) -> Color {
    const LEVELS: [u32; 10] =
        [0xd9dce3, 0x7f9cf0, 0x56c8e0, 0x62c96e, 0xf2e04e, 0xf7a23b, 0xe8554a, 0xe06ad0, 0x8f55d6, 0x8a6a55];
    blend(&LEVELS, (across as f32).log2() / 9.0)
}

/// A diverging scale: from red at 0 through cream to blue at 1.
pub fn diverging(fraction: f32) -> Color {
    blend(&[0xa50f26, 0xe8553a, 0xfbb168, 0xf6f4dc, 0x9ed2e4, 0x4f93cb, 0x2a3f9a], fraction)
}

fn blend(stops: &[u32], fraction: f32) -> Color {
    let along = fraction.clamp(0.0, 1.0) * (stops.len() - 1) as f32;
    let stop = (along as usize).min(stops.len() - 2);
    hex(stops[stop]).lerp(hex(stops[stop + 1]), along - stop as f32)
}
