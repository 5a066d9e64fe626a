//! A probe's findings as a table.

use super::{Crossing, Fate, Lookup, Probe, Tally};
use crate::frame::MapContent;
use crate::number::{signed, typeset};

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
}

impl Tally {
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
}
