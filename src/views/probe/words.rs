//! A probe's findings, put into words.

use super::{Crossing, Fate, Lookup, Probe, Tally};
use crate::frame::MapContent;
use crate::number::{signed, typeset};
use crate::views::readings::Values;

/// The most crossings that are listed. A ray along a rough silhouette can cross hundreds of sides.
const MAX_CROSSINGS: usize = 24;

type Rows = Vec<(String, String)>;

impl Probe {
    /// The probe's numbers, as rows of label and value.
    pub fn lines(&self) -> Rows {
        let Some(surface) = &self.surface else { return vec![("Surface".into(), "none".into())] };
        let mut rows = vec![("Surface".into(), format!("{} at depth {}", surface.name, typeset(surface.depth)))];
        rows.extend(self.tally.iter().flat_map(Tally::lines));
        rows.extend(self.lookup.iter().flat_map(Lookup::lines));
        rows.push(("Light let through".into(), format!("{:.0}%", 100.0 * self.visibility)));
        let truth = surface.blocker.as_ref().map_or("lit".into(), |(name, _)| format!("blocked by {name}"));
        rows.push(("Ray tracer".into(), truth));
        rows
    }

    /// A sentence that says whether the point is lit, and why.
    pub fn conclusion(&self) -> String {
        let Some(surface) = &self.surface else { return "There is no surface under this pixel.".into() };
        let is_lit = self.visibility > 0.5;
        let state = match self.visibility {
            0.995.. => "lit".into(),
            ..0.005 => "in shadow".into(),
            fraction => format!("{:.0}% lit", 100.0 * fraction),
        };
        let counted = self.tally.as_ref().filter(|tally| is_lit == (tally.count == 0));
        let reason = match (counted, &self.lookup) {
            (Some(tally), _) => Some(format!("The {} is {}", tally.title().to_lowercase(), signed(tally.count))),
            (_, Some(lookup)) => lookup.reason(self.visibility),
            _ => None,
        };
        let finding =
            reason.map_or(format!("The point is {state}"), |reason| format!("{reason}, so the point is {state}"));
        match (&surface.blocker, surface.unlit) {
            (_, Some(why)) => format!("{finding}; {why}, so it is dark either way."),
            (Some((name, _)), _) if is_lit => format!("{finding}, but in truth {name} blocks the light."),
            (Some((name, _)), _) => format!("{finding}: {name} blocks the light."),
            (None, _) if is_lit => format!("{finding}: nothing blocks the light."),
            (None, _) => format!("{finding}, but in truth nothing blocks the light."),
        }
    }
}

impl Tally {
    pub fn title(&self) -> &'static str {
        if self.is_parity { "Parity" } else { "Count" }
    }

    fn lines(&self) -> Rows {
        let row = |&Crossing { depth, kind, enters, fate, .. }: &Crossing| {
            let effect = match fate {
                Fate::Counted(_) if self.is_parity => "inverts".into(),
                Fate::Counted(step) => signed(step),
                Fate::Clipped => "clipped away".into(),
                Fate::Ignored => "not counted".into(),
            };
            (format!("{} a {kind} at {}", if enters { "In by" } else { "Out by" }, typeset(depth)), effect)
        };
        let mut rows: Rows = self.crossings.iter().take(MAX_CROSSINGS).map(row).collect();
        if self.crossings.len() > MAX_CROSSINGS {
            rows.push(("Further crossings".into(), (self.crossings.len() - MAX_CROSSINGS).to_string()));
        }
        for stretch in &self.stretches {
            let side = if stretch.behind { "behind" } else { "in front" };
            let whose = stretch.name.as_ref().map_or(String::new(), |name| format!(", {name}"));
            rows.push((format!("Sum {side}{whose}"), signed(stretch.sum)));
        }
        rows.push((format!("{} in the buffer", self.title()), signed(self.count)));
        rows
    }
}

impl Lookup {
    /// The two sides of the map's test as text: the occluder depth A, and the receiver depth B.
    pub fn values(&self) -> Option<[String; 2]> {
        let &(_, Values { occluder, receiver }) = self.found.as_ref()?;
        let decimals = (1.0 - (receiver - occluder).abs().log10().floor()).clamp(3.0, 7.0) as usize;
        Some([occluder, receiver].map(|value| match self.content {
            MapContent::Id | MapContent::IdAndDepth { .. } if value == 0.0 => "no ID".into(),
            MapContent::Id | MapContent::IdAndDepth { .. } => format!("ID {value}"),
            content if content.is_depth() && value == 1.0 => "1 (far)".into(),
            _ => format!("{value:.decimals$}"),
        }))
    }

    fn lines(&self) -> Rows {
        let (Some((texel, values)), Some([a, b])) = (&self.found, self.values()) else {
            return vec![("Texel".into(), "off the map".into())];
        };
        let mut rows = vec![("Texel", texel.clone()), ("A, in the map", a)];
        if self.content != MapContent::Light {
            rows.push(("B, the point's own", b));
        }
        if self.content.is_depth() {
            rows.extend([("B − A", typeset((values.receiver - values.occluder).into())), ("Bias", self.bias.clone())]);
        }
        rows.into_iter().map(|(label, value)| (label.into(), value)).collect()
    }

    /// Why the point is lit or shadowed, unless a filter's other taps have overruled the point's own texel.
    fn reason(&self, visibility: f32) -> Option<String> {
        let Some((_, Values { occluder, receiver })) = self.found else {
            return Some("The map does not reach here".into());
        };
        let (reason, expected) = match self.content {
            MapContent::Light if occluder < 0.5 => ("The light map is dark here", occluder),
            MapContent::Light => ("The light map is clear here", occluder),
            MapContent::Id | MapContent::IdAndDepth { .. } if occluder == 0.0 => ("The texel is empty", 1.0),
            MapContent::Id | MapContent::IdAndDepth { .. } if occluder == receiver => {
                ("The map holds the point's own ID", 1.0)
            }
            MapContent::Id | MapContent::IdAndDepth { .. } => ("The map holds another ID", 0.0),
            _ if receiver > occluder => ("B is greater than A", 0.0),
            _ => ("B is no greater than A", 1.0),
        };
        ((visibility - expected).abs() < 0.01).then(|| reason.into())
    }
}
