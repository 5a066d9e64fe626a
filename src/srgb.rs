//! The sRGB transfer function: between the values that files and displays hold, and linear light.

use glam::{DVec3, Vec3};

/// In double precision, so that a colour in a file keeps every digit.
pub fn decode(srgb: DVec3) -> DVec3 {
    srgb.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

/// In single precision, since it runs for every pixel of a picture.
pub fn encode(linear: Vec3) -> Vec3 {
    linear.map(|c| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}

/// The sRGB value of `#rrggbb` or `#rgb`.
pub fn from_hex(text: &str) -> Option<DVec3> {
    let digits: Vec<u32> = text.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let bytes = match digits[..] {
        [r, g, b] => [17 * r, 17 * g, 17 * b],
        [r1, r0, g1, g0, b1, b0] => [16 * r1 + r0, 16 * g1 + g0, 16 * b1 + b0],
        _ => return None,
    };
    Some(DVec3::from(bytes.map(f64::from)) / 255.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mid_grey_is_a_fifth_of_the_light() {
        let grey = from_hex("#808080").unwrap();
        assert!(decode(grey).abs_diff_eq(DVec3::splat(0.215_860_5), 1e-6));
        assert!(encode(decode(grey).as_vec3()).abs_diff_eq(grey.as_vec3(), 1e-6));
        assert_eq!(from_hex("#F80"), from_hex("#ff8800"));
        assert_eq!(from_hex("#ff88"), None);
    }
}
