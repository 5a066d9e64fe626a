//! A probe's findings, put into words.

use super::{Lookup, Probe, Tally};
use crate::frame::MapContent;
use crate::number::signed;
use crate::views::readings::Values;

impl Probe {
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
