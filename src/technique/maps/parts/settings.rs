//! The options that maps share.

use glam::DVec4;

use super::bias::Bias;
use super::contact::Contact;
use super::filter::{Filter, FilterKind, Outside};
use super::focus::{DISTANCE, FocusSettings, WallMode};
use super::storage::Storage;
use crate::posed::Eye;
use crate::technique::option::{Opt, OptionGroup};
use crate::technique::options::Options;

const FADE: Opt<f64> = Opt::number("fade", 0.1, [0.0, 1.0], "The fraction of `distance` over which shadows fade out.")
    .of(OptionGroup::Focus);

#[derive(Debug, Clone, Copy)]
pub struct MapSettings {
    pub focus: FocusSettings,
    pub filter: Filter,
    pub storage: Storage,
    pub bias: Bias,
    pub contact: Option<Contact>,
    /// The fraction of the shadow distance over which shadows fade, if the shadow test ends them there.
    fade: Option<f64>,
}

impl MapSettings {
    /// Puts the parts together, and reads `distance` and `walls`, which every map has.
    pub fn new(focus: FocusSettings, filter: Filter, storage: Storage, bias: Bias, options: &mut Options) -> Self {
        let usual = if bias.automatic { WallMode::Draw } else { WallMode::Fit };
        let focus = read_extent(options, focus, WallMode::OPTION, usual);
        Self { focus, filter, storage, bias, contact: None, fade: None }
    }

    /// Reads every shared option.
    pub fn read(options: &mut Options) -> Self {
        let focus = FocusSettings::read(options);
        Self::read_after(options, focus, FilterKind::OPTION)
    }

    /// Reads every shared option but the focus, for a technique that has read that or has its own default filter.
    pub fn read_after(options: &mut Options, focus: FocusSettings, filter: Opt<FilterKind>) -> Self {
        let filter = Filter::read(options, filter);
        let (contact, storage) = (Contact::read(options), Storage::read(options, &filter));
        let map = Self::new(focus, filter, storage, Bias::read(options, &filter, storage.compares), options);
        Self { contact, fade: Some(options.read_if(map.focus.distance.is_some(), "without a distance", FADE)), ..map }
    }

    /// For a map that holds no depths, and so has only a focus and an edge.
    pub fn without_depths(options: &mut Options, focus: FocusSettings, outside: Outside) -> Self {
        let filter = Filter { outside, ..Filter::new(options, FilterKind::Nearest) };
        let focus = read_extent(options, focus, WallMode::OPTION.only(&["draw", "fit"]), WallMode::Draw);
        Self { focus, filter, storage: Storage::plain(options, &filter), bias: Bias::NONE, contact: None, fade: None }
    }

    /// A plane that is 0 where shadows start to fade and 1 where they end, if they do.
    pub(super) fn fade_plane(&self, eye: &Eye) -> Option<DVec4> {
        Some((eye.depth_plane() / self.focus.distance? - DVec4::W) / self.fade?.max(1e-4) + DVec4::W)
    }
}

/// Reads `distance` and `walls` into a focus. `usual` is what `walls=auto` comes to.
fn read_extent(options: &mut Options, focus: FocusSettings, walls: Opt<WallMode>, usual: WallMode) -> FocusSettings {
    let (distance, asked) = (options.read(DISTANCE), options.read(walls));
    FocusSettings {
        distance,
        walls: options.resolve(walls, if asked == WallMode::Auto { usual } else { asked }),
        ..focus
    }
}
