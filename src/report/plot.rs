//! Lays out the plot of error against time: two logarithmic axes, and labels that keep clear of each other.

use glam::DVec2;
use minijinja::{Value, context};

/// The corners of the plotting area, in the units of the template's SVG.
const TOP_LEFT: DVec2 = DVec2::new(72.0, 12.0);
const BOTTOM_RIGHT: DVec2 = DVec2::new(948.0, 548.0);
/// A logarithmic axis has no zero, so techniques with no wrong pixel get a band of this height under the rest.
const EXACT_BAND: f64 = 110.0;
/// The size of one character of a label.
const LETTER: DVec2 = DVec2::new(7.9, 15.0);
const DOT: f64 = 6.0;

pub struct PlotPoint {
    pub name: String,
    pub ms: f64,
    /// The error that is plotted, in per cent.
    pub wrong: f64,
    /// Whether the technique draws no shadows. It is then plotted for scale, and takes no part in the Pareto front.
    pub is_baseline: bool,
}

impl PlotPoint {
    /// Whether this is Pareto-optimal: no other is as good in both time and error, and better in one.
    pub fn is_pareto_optimal(&self, points: &[Self]) -> bool {
        let beats = |other: &Self| !other.is_baseline && other.ms <= self.ms && other.wrong <= self.wrong;
        !self.is_baseline
            && !points.iter().any(|other| beats(other) && (other.ms, other.wrong) != (self.ms, self.wrong))
    }
}

/// A logarithmic axis that holds some positive values, with a margin.
struct Axis {
    logs: [f64; 2],
    ends: [f64; 2],
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, ends: [f64; 2]) -> Self {
        let logs = values.filter(|&value| value > 0.0).map(f64::log10);
        let (low, high) = (logs.clone().reduce(f64::min).unwrap_or(0.0), logs.reduce(f64::max).unwrap_or(0.0));
        let margin = (0.08 * (high - low)).max(0.4 - (high - low) / 2.0);
        Self { logs: [low - margin, high + margin], ends }
    }

    fn place(&self, value: f64) -> f64 {
        let fraction = (value.log10() - self.logs[0]) / (self.logs[1] - self.logs[0]);
        self.ends[0] + fraction.max(0.0) * (self.ends[1] - self.ends[0])
    }

    fn ticks(&self) -> Vec<Value> {
        let digits: &[f64] = if self.logs[1] - self.logs[0] > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let powers = self.logs[0].floor() as i32..=self.logs[1].ceil() as i32;
        let ticks = powers.flat_map(|power| digits.iter().map(move |digit| (digit * 10_f64.powi(power), power)));
        let tick = |(value, power): (f64, i32)| context!(at => self.place(value).round(), text => format!("{value:.*}", (-power).max(0) as usize));
        ticks.filter(|(value, _)| (self.logs[0]..=self.logs[1]).contains(&value.log10())).map(tick).collect()
    }
}

#[derive(Clone, Copy)]
struct Rectangle {
    centre: DVec2,
    half: DVec2,
}

impl Rectangle {
    fn overlaps(&self, other: &Self) -> bool {
        (self.centre - other.centre).abs().cmplt(self.half + other.half).all()
    }

    fn nearest_to(&self, point: DVec2) -> DVec2 {
        point.clamp(self.centre - self.half, self.centre + self.half)
    }
}

/// For each dot and the length of its name, the nearest place for a label that covers nothing.
fn labels(dots: &[(DVec2, usize)]) -> Vec<Rectangle> {
    let mut taken: Vec<Rectangle> =
        dots.iter().map(|dot| Rectangle { centre: dot.0, half: DVec2::splat(DOT) }).collect();
    for &(dot, letters) in dots {
        let half = LETTER * DVec2::new(letters as f64, 1.0) / 2.0;
        let place = |(ring, turn): (i32, i32)| {
            let way = DVec2::from_angle(f64::from(turn) * std::f64::consts::TAU / 16.0);
            let reach = DOT + 3.0 + 9.0 * f64::from(ring);
            Rectangle { centre: dot + way * reach + half * (2.0 * way).clamp(-DVec2::ONE, DVec2::ONE), half }
        };
        let is_free = |label: &Rectangle| {
            let is_inside =
                (label.centre - half).cmpge(TOP_LEFT).all() && (label.centre + half).cmple(BOTTOM_RIGHT).all();
            is_inside && !taken.iter().any(|other| other.overlaps(label))
        };
        let turns = [0, 8, 12, 4, 14, 2, 10, 6, 15, 1, 9, 7, 13, 3, 11, 5];
        let mut places = (0..30).flat_map(|ring| turns.map(|turn| (ring, turn))).map(place);
        let label = places.find(is_free).unwrap_or(place((0, 0)));
        taken.push(label);
    }
    taken.split_off(dots.len())
}

pub fn draw(points: &[PlotPoint]) -> Value {
    let has_exact = points.iter().any(|point| point.wrong == 0.0);
    let floor = BOTTOM_RIGHT.y - if has_exact { EXACT_BAND } else { 0.0 };
    let exact = (floor + BOTTOM_RIGHT.y) / 2.0;
    let time = Axis::new(points.iter().map(|point| point.ms), [TOP_LEFT.x, BOTTOM_RIGHT.x]);
    let error = Axis::new(points.iter().map(|point| point.wrong), [floor, TOP_LEFT.y]);
    let place = |point: &PlotPoint| {
        DVec2::new(time.place(point.ms), if point.wrong == 0.0 { exact } else { error.place(point.wrong) }).round()
    };
    let pair = |at: DVec2| at.round().to_array().to_vec();
    let places: Vec<(DVec2, usize)> = points.iter().map(|point| (place(point), point.name.chars().count())).collect();
    let dot = |((point, &(at, _)), label): ((&PlotPoint, &(DVec2, usize)), Rectangle)| {
        let leader = Some(label.nearest_to(at)).filter(|end| end.distance(at) > DOT + 5.0).map(pair);
        context!(at => pair(at), label => pair(label.centre), leader, best => point.is_pareto_optimal(points))
    };
    let dots: Vec<Value> = points.iter().zip(&places).zip(labels(&places)).map(dot).collect();
    let mut front: Vec<DVec2> = points.iter().filter(|point| point.is_pareto_optimal(points)).map(place).collect();
    front.sort_by(|a, b| a.x.total_cmp(&b.x));
    context! {
        from => pair(TOP_LEFT), to => pair(BOTTOM_RIGHT), floor, exact => has_exact.then_some(exact),
        times => time.ticks(), errors => error.ticks(), dots, front => front.into_iter().map(pair).collect::<Vec<_>>(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_are_those_that_nothing_beats_in_both() {
        let points = [(1.0, 9.0), (2.0, 9.0), (3.0, 1.0), (4.0, 2.0), (5.0, 0.0), (6.0, 0.0)];
        let points = points.map(|(ms, wrong)| PlotPoint { name: String::new(), ms, wrong, is_baseline: false });
        assert_eq!(
            points.each_ref().map(|point| point.is_pareto_optimal(&points)),
            [true, false, true, false, true, false]
        );
    }

    #[test]
    fn the_baseline_neither_wins_nor_beats_another() {
        let points = [(1.0, true), (2.0, false)];
        let points = points.map(|(ms, is_baseline)| PlotPoint { name: String::new(), ms, wrong: 0.0, is_baseline });
        assert_eq!(points.each_ref().map(|point| point.is_pareto_optimal(&points)), [false, true]);
    }

    #[test]
    fn the_labels_of_close_dots_cover_neither_each_other_nor_a_dot() {
        let dots: Vec<(DVec2, usize)> = (0..24).map(|at| (DVec2::new(400.0 + f64::from(at), 500.0), 12)).collect();
        let labels = labels(&dots);
        for (index, label) in labels.iter().enumerate() {
            assert!(labels[..index].iter().all(|other| !other.overlaps(label)));
            assert!(dots.iter().all(|dot| label.nearest_to(dot.0).distance(dot.0) >= DOT));
        }
    }
}
