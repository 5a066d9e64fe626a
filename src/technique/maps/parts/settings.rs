//! The options that maps share.

use super::bias::Bias;
use super::contact::Contact;
use super::filter::{Filter, FilterKind, Outside};
use super::focus::FocusSettings;
use super::storage::Storage;
use crate::posed::LightSample;
use crate::technique::option::Opt;
use crate::technique::options::Options;

#[derive(Debug, Clone, Copy)]
pub struct MapSettings {
    pub focus: FocusSettings,
    pub filter: Filter,
    pub storage: Storage,
    pub bias: Bias,
    pub contact: Option<Contact>,
}

impl MapSettings {
    pub fn new(focus: FocusSettings, filter: Filter, storage: Storage, bias: Bias) -> Self {
        Self { focus, filter, storage, bias, contact: None }
    }

    /// Every shared option.
    pub fn read(options: &mut Options) -> Self {
        let focus = FocusSettings::read(options);
        Self::read_after(options, focus, FilterKind::OPTION)
    }

    /// The same, for a technique that has read the focus, or has a filter of its own by default.
    pub fn read_after(options: &mut Options, focus: FocusSettings, filter: Opt<FilterKind>) -> Self {
        let filter = Filter::read(options, filter);
        let (contact, storage) = (Contact::read(options), Storage::read(options, &filter));
        Self { contact, ..Self::new(focus, filter, storage, Bias::read(options, &filter, storage.compares)) }
    }

    /// For a map that holds no depths, and so has only a focus and an edge.
    pub fn without_depths(options: &mut Options, focus: FocusSettings, outside: Outside) -> Self {
        let filter = Filter { outside, ..Filter::new(options, FilterKind::Nearest) };
        Self::new(focus, filter, Storage::plain(options, &filter), Bias::NONE)
    }

    /// How many texels from a point the filter may read.
    pub fn reach(&self, light: &LightSample) -> f64 {
        self.filter.reach(light, self.focus.size)
    }
}
