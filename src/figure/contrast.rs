//! Spreading values over the greys, whatever their range.

/// Enough to follow the crowding of a perspective depth, and too few to give a flat wall all of the greys.
const STEPS: usize = 8;
const SAMPLES: usize = 4096;

/// A rising map from values to 0..1 that gives each part of the range about as many pixels.
#[derive(Clone)]
pub struct Contrast {
    quantiles: [f32; STEPS + 1],
}

impl Contrast {
    /// Fits those of `count` values that are there.
    pub fn fit(count: usize, value: impl Fn(usize) -> Option<f32>) -> Self {
        // Stepping by the golden ratio cannot fall in with the length of a row.
        let scattered = |i: usize| ((i as f64 * 0.618_033_988_749_895).fract() * count as f64) as usize;
        let mut sample: Vec<f32> = (0..SAMPLES.min(4 * count)).filter_map(|i| value(scattered(i))).collect();
        if sample.len() < SAMPLES / 16 {
            sample = (0..count).filter_map(value).collect();
        }
        sample.retain(|value| value.is_finite());
        sample.sort_by(f32::total_cmp);
        let quantile = |step: usize| sample.get(step * sample.len().saturating_sub(1) / STEPS).copied();
        Self { quantiles: std::array::from_fn(|step| quantile(step).unwrap_or(0.0)) }
    }

    pub fn fraction(&self, value: f32) -> f32 {
        let quantiles = &self.quantiles;
        let (below, up_to) = (quantiles.partition_point(|&q| q < value), quantiles.partition_point(|&q| q <= value));
        let steps = match below {
            // A value that many pixels share takes the middle of the steps that it fills.
            _ if up_to > below => (below + up_to - 1) as f32 / 2.0,
            0 => 0.0,
            1..=STEPS => below as f32 - (quantiles[below] - value) / (quantiles[below] - quantiles[below - 1]),
            _ => STEPS as f32,
        };
        steps / STEPS as f32
    }

    /// The least, the median and the greatest of a sample of the values.
    pub fn marks(&self) -> [f32; 3] {
        [0, STEPS / 2, STEPS].map(|step| self.quantiles[step])
    }

    /// The marks, with enough decimals to tell them apart.
    pub fn labels(&self) -> Vec<String> {
        let [low, middle, high] = self.marks();
        let gap = [middle - low, high - middle].into_iter().filter(|&gap| gap > 0.0).fold(1.0, f32::min);
        let decimals = (1.0 - gap.log10().floor()).clamp(2.0, 7.0) as usize;
        let label =
            |mark: f32| if high <= 1.0 { format!("{mark:.decimals$}") } else { crate::number::typeset(mark.into()) };
        self.marks().map(label).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depths_crowded_against_one_are_spread_out_in_order() {
        let depth = |i: usize| 1.0 - 0.01 / (1.0 + i as f32 / 100.0);
        let contrast = Contrast::fit(1000, |i| Some(depth(i)));
        let fractions = [0, 250, 500, 750, 999].map(|i| contrast.fraction(depth(i)));
        assert!(fractions.windows(2).all(|pair| pair[1] - pair[0] > 0.1), "{fractions:?}");
    }

    #[test]
    fn an_outlier_moves_neither_the_median_nor_the_other_greys() {
        let contrast = Contrast::fit(101, |i| Some(if i == 100 { 1e9 } else { i as f32 }));
        assert!((contrast.marks()[1] - 50.0).abs() <= 1.0 && (contrast.fraction(25.0) - 0.25).abs() < 0.02);
    }

    #[test]
    fn one_value_is_mid_grey() {
        assert_eq!(Contrast::fit(9, |_| Some(3.0)).fraction(3.0), 0.5);
        assert_eq!(Contrast::fit(0, |_| None).marks(), [0.0; 3]);
    }
}
