//! Which changes to one side's spec the other side follows.

use crate::Spec;

/// Whether a change to one side's options is made on both. It is off by default, so that the sides can be made to
/// differ.
#[derive(Default)]
pub struct SideLink {
    pub is_on: bool,
    /// The options on which the sides differed when they were linked. They stay apart even if their values meet, as
    /// they do when one side's slider passes the other's.
    own: Vec<&'static str>,
}

impl SideLink {
    /// The link between two specs, which is on if they run one technique.
    pub fn between([left, right]: [&Spec; 2]) -> Self {
        Self { is_on: left.name() == right.name(), own: differences([left, right]) }
    }

    pub fn shares_option(&self, specs: [&Spec; 2], name: &str) -> bool {
        self.holds(specs) && !self.own.contains(&name) && !differences(specs).contains(&name)
    }

    /// Whether the sides are linked and share their whole spec.
    pub fn shares_spec(&self, specs: [&Spec; 2]) -> bool {
        self.holds(specs) && self.own.is_empty() && differences(specs).is_empty()
    }

    fn holds(&self, [left, right]: [&Spec; 2]) -> bool {
        self.is_on && left.name() == right.name()
    }
}

/// The options that two specs of one technique ask different values of.
fn differences([left, right]: [&Spec; 2]) -> Vec<&'static str> {
    let asked = |spec: &Spec| -> Vec<_> {
        spec.options().iter().map(|each| (each.name(), each.given.unwrap_or(each.declared.default))).collect()
    };
    let (left, right) = (asked(left), asked(right));
    let differing = left.iter().chain(&right).filter(|pair| !(left.contains(pair) && right.contains(pair)));
    differing.map(|&(name, _)| name).collect()
}
