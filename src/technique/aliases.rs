//! The usual names for techniques that the lectures call something else, or that are options here.

use super::maps::parts::FilterKind;
use super::option::OptionKind;

const OTHER_NAMES: [(&str, &str); 5] =
    [("csm", "pssm"), ("cascades", "pssm"), ("depth-pass", "zpass"), ("depth-fail", "zfail"), ("izb", "irregular")];

/// Each name, with the spec that it stands for.
pub fn aliases() -> impl Iterator<Item = (&'static str, String)> {
    let filters = if let OptionKind::Choice(filters) = FilterKind::OPTION.declared.kind { filters } else { &[] };
    let others = OTHER_NAMES.into_iter().map(|(name, spec)| (name, spec.to_owned()));
    others.chain(filters.iter().map(|&filter| (filter, format!("map:filter={filter}"))))
}
