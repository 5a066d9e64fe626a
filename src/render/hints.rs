//! The likely mistakes in a mask that another renderer drew. Only scored pixels are evidence: the rest may be anything.

use super::misplacement::{MaskFit, MaskMapping, MatchedPixel};
use crate::scene::Lens;

/// The values that are neither black nor white.
const GREY: std::ops::Range<f32> = 0.1..0.95;
/// The greatest difference between two values that count as one shade: three levels of 255.
const SAME_SHADE: f32 = 3.5 / 255.0;
const DRAW_THE_TEST_ALONE: &str = "draw the shadow test alone, with no lighting";

/// `colored` says of each pixel of the mask whether its file has a colour there.
pub fn about(fit: &MaskFit, colored: &[bool], lens: Lens) -> Vec<String> {
    let misplacement = fit.misplacement(lens);
    let mapping = misplacement.as_ref().map_or(MaskMapping::IDENTITY, |found| found.mapping);
    let place = misplacement.map(|found| format!("the mask looks {}", found.description));
    place.into_iter().chain(about_shades(&fit.matches(mapping).collect::<Vec<_>>(), fit.values, colored)).collect()
}

/// A mistake in the mask's shades, from the pixels that should be wholly lit and those that should be wholly dark.
fn about_shades(pixels: &[MatchedPixel], values: &[f32], colored: &[bool]) -> Option<String> {
    if pixels.iter().filter(|pixel| colored[pixel.index]).count() > pixels.len() / 10 {
        return Some(format!(
            "the mask has colours, as a lit picture does, and only its red is read; {DRAW_THE_TEST_ALONE}"
        ));
    }
    let [lit, umbra] = [1.0, 0.0].map(|expected| pixels.iter().filter(move |pixel| pixel.expected == expected));
    let [_, light, _] = quartiles(lit.clone())?;
    if pixels.iter().all(|pixel| pixel.value < GREY.start) {
        return Some(
            "the mask is dark all over; lit must be white, which is 255 in 8 bits, and alpha is not read".into(),
        );
    }
    // Filtered acne is grey too, but it changes from one pixel to the next, and shading does not.
    let is_smooth = |pixel: &&MatchedPixel| {
        values.get(pixel.index + 1).is_some_and(|next| (next - values[pixel.index]).abs() < SAME_SHADE)
    };
    let greys = lit.clone().filter(|pixel| GREY.contains(&pixel.value));
    if greys.filter(is_smooth).count() > lit.count() * 2 / 3 {
        let percent = 100.0 * light;
        return Some(format!(
            "the mask looks like a lit picture: where all the light arrives it is about {percent:.0}% white; {DRAW_THE_TEST_ALONE}"
        ));
    }
    if (GREY.start..0.75).contains(&light) {
        let percent = 100.0 * (1.0 - light);
        return Some(format!(
            "the mask loses {percent:.0}% of the light where all of it arrives, as filtered acne does; \
             the mean error shows that, and --max-error limits it"
        ));
    }
    // Blur and light bleeding lighten a shadow too, but not all of it by one amount. JPEG varies that amount a little.
    let [low, shadow, high] = quartiles(umbra)?;
    (light >= GREY.end && GREY.contains(&shadow) && high - low < 3.0 * SAME_SHADE).then(|| {
        let percent = 100.0 * (1.0 - shadow);
        format!("the shadows have only {percent:.0}% of their strength; they must be black, with no ambient light")
    })
}

fn quartiles<'a>(pixels: impl Iterator<Item = &'a MatchedPixel>) -> Option<[f32; 3]> {
    let mut values: Vec<f32> = pixels.map(|pixel| pixel.value).collect();
    values.sort_by(f32::total_cmp);
    (!values.is_empty()).then(|| [1, 2, 3].map(|quarter| values[values.len() * quarter / 4]))
}
