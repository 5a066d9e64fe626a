//! A technique with its options, and the one-line text that names it.

use std::fmt::{self, Display, Formatter};
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::aliases::aliases;
use super::definition::{Algorithm, Technique};
use super::option::{Opt, OptionGroup, OptionKind, Value};
use super::options::{Environment, Options, Setting};
use super::table::{DEFAULT, DEFAULTS_FOR_CUT_OUTS, STAND_IN, TECHNIQUES};
use crate::error::unknown;
use crate::frame::user_shader::{STARTER_PREFIX, UserShader};
use crate::posed::{Instance, PosedScene};
use crate::{Error, Result, Scene};

/// Every technique has this one.
const CULL: Opt<bool> = Opt::switch(
    "cull",
    true,
    "Frustum and back-face culling: drop triangles that are out of view, or on the hidden side of a solid, before OpenGL sees them.",
)
.of(OptionGroup::General);

/// A technique and its options, parsed from text such as `zfail` or `map:size=512,filter=pcf`.
///
/// The default is `volume`, the fastest exact technique. The usual names work too: `csm`, `vsm:size=512`. Parsing
/// `textbook:shader=mine.glsl` reads that file, and its own uniforms are then options.
///
/// ```
/// let spec: shadowlab::Spec = "map:size=512,filter=pcf".parse()?;
/// assert_eq!(spec.name(), "map");
/// let kernel = spec.options().into_iter().find(|option| option.name() == "kernel").unwrap();
/// assert_eq!((kernel.value().as_str(), kernel.idle()), ("3", None));
/// assert!("map:filter=blurry".parse::<shadowlab::Spec>().is_err());
/// # Ok::<(), shadowlab::Error>(())
/// ```
#[derive(Clone)]
pub struct Spec {
    pub(crate) technique: &'static Technique,
    /// The options that were asked for by name.
    given: Vec<(&'static str, Value)>,
    /// Each of those values as it was typed.
    typed: Vec<String>,
    /// The file that an option names, as it was when that was set.
    pub(crate) shader: Option<Arc<UserShader>>,
}

impl Spec {
    /// Every technique, with its default options.
    pub fn all() -> impl Iterator<Item = Self> {
        TECHNIQUES.iter().map(|technique| Self::of(technique))
    }

    /// The default for a scene: `volume`, or `irregular` if a caster has a cut-out texture, since that sees the holes.
    pub fn default_for(scene: &Scene) -> Self {
        Self::defaults_for(scene).next().unwrap_or_default()
    }

    /// The default for a scene, followed by the techniques to fall back on for a view that the default lacks.
    pub(crate) fn defaults_for(scene: &Scene) -> impl Iterator<Item = Self> + use<> {
        let has_cut_outs = PosedScene::new(scene, 0.0, 1.0).casters().any(Instance::has_cut_outs);
        DEFAULTS_FOR_CUT_OUTS.into_iter().filter(move |_| has_cut_outs).chain([DEFAULT]).map(Self::of)
    }

    /// The technique's name.
    pub fn name(&self) -> &'static str {
        self.technique.name
    }

    /// What the technique does, in a sentence.
    pub fn summary(&self) -> &'static str {
        self.technique.summary
    }

    /// Every option of the technique, with its value on a driver that lacks nothing.
    /// [`Renderer::options`](crate::Renderer::options) gives the values for a real driver and scene.
    pub fn options(&self) -> Vec<Setting> {
        self.options_in(Environment::AMPLE)
    }

    pub(crate) fn options_in(&self, environment: Environment) -> Vec<Setting> {
        self.read(environment).2.settings
    }

    /// The technique's settings, whether to cull, and the record of reading them.
    pub(super) fn read<'a>(&'a self, environment: Environment<'a>) -> (Box<dyn Algorithm>, bool, Options<'a>) {
        let mut options = Options::new(self.name(), &self.given, self.shader.as_ref(), environment);
        let (algorithm, culls) = ((self.technique.read)(&mut options), options.read(CULL));
        let culls = options.unculled.map_or(culls, |otherwise| options.overrule(CULL, false, otherwise));
        (algorithm, culls, options)
    }

    pub(crate) fn of(technique: &'static Technique) -> Self {
        Self { technique, given: Vec::new(), typed: Vec::new(), shader: None }
    }

    /// Exact shadows, for a view from where a technique cannot give its own.
    pub(crate) fn stand_in() -> Self {
        Self::of(STAND_IN)
    }

    /// Sets an option, in place of any earlier value.
    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let invalid = |cause: String| Error::Invalid(format!("{}: {cause}", self.technique.name));
        let options = self.options();
        let option = options.iter().find(|option| option.name().eq_ignore_ascii_case(name));
        let option = option.ok_or_else(|| invalid(unknown("option", name, options.iter().map(Setting::name))))?;
        let given = (option.name(), option.declared.parse(text).map_err(invalid)?);
        if let (OptionKind::File, Value::Word(file)) = (option.declared.kind, given.1) {
            self.replace_shader(Some((given.0, UserShader::load(file)?)));
        } else if option.declared.kind == OptionKind::File {
            self.replace_shader(None);
        }
        match self.position(name) {
            Some(index) => (self.given[index], self.typed[index]) = (given, text.to_owned()),
            None => {
                self.given.push(given);
                self.typed.push(text.to_owned());
            }
        }
        Ok(())
    }

    /// Returns an option to its default.
    #[cfg(feature = "viewer")]
    pub(crate) fn unset(&mut self, name: &str) {
        if self.is_file(name) {
            self.replace_shader(None);
        } else if let Some(index) = self.position(name) {
            self.given.remove(index);
            self.typed.remove(index);
        }
    }

    fn is_file(&self, name: &str) -> bool {
        let is_named = |option: &Setting| option.name().eq_ignore_ascii_case(name);
        self.options().iter().any(|option| is_named(option) && option.declared.kind == OptionKind::File)
    }

    /// A shader brings options of its own, so only those values are kept that the new one still has a use for.
    fn replace_shader(&mut self, shader: Option<(&'static str, UserShader)>) {
        let old = std::mem::replace(self, Self::of(self.technique));
        if let Some((option, shader)) = shader {
            (self.given, self.typed) = (vec![(option, Value::Word(shader.name))], vec![shader.name.into()]);
            self.shader = Some(shader.into());
        }
        for ((name, _), text) in old.given.iter().zip(&old.typed).filter(|((name, _), _)| !old.is_file(name)) {
            self.set(name, text).ok();
        }
    }

    /// Parses a spec whose paths start from a folder.
    pub(crate) fn parse_in(text: &str, folder: &Path) -> Result<Self> {
        let (name, options) = text.split_once(':').unwrap_or((text, ""));
        let (name, mut spec) = (name.trim(), Self::named(name.trim())?);
        let invalid = |cause: String| Error::Invalid(format!("{name}: {cause}"));
        let mut pairs: Vec<(&str, String)> = Vec::new();
        for pair in options.split(',').filter(|pair| !pair.trim().is_empty()) {
            match (pair.split_once('='), pairs.last_mut()) {
                (Some((key, value)), _) => pairs.push((key.trim(), value.into())),
                // A path may have a comma.
                (None, Some((key, path))) if spec.is_file(key) => path.extend([",", pair]),
                _ => return Err(invalid(format!("`{}` has no value; write name=value", pair.trim()))),
            }
        }
        pairs.sort_by_key(|(key, _)| !spec.is_file(key));
        let implied = spec.clone();
        for (key, value) in &pairs {
            let value = value.trim();
            if implied.position(key).is_some() {
                return Err(invalid(format!("this name stands for `{implied}`, so it takes no `{key}`")));
            } else if spec.position(key).is_some() {
                return Err(invalid(format!("`{key}` is given twice")));
            }
            let is_word = value.is_empty() || value.eq_ignore_ascii_case("auto") || value.starts_with(STARTER_PREFIX);
            let is_path = spec.is_file(key) && !is_word;
            spec.set(key, &if is_path { folder.join(value).display().to_string() } else { value.into() })?;
        }
        Ok(spec)
    }

    /// A technique by its own name, or by a usual one.
    fn named(name: &str) -> Result<Self> {
        if let Some(technique) = TECHNIQUES.iter().find(|technique| technique.name.eq_ignore_ascii_case(name)) {
            return Ok(Self::of(technique));
        } else if let Some((_, spec)) = aliases().find(|(alias, _)| alias.eq_ignore_ascii_case(name)) {
            return spec.parse();
        }
        let known = TECHNIQUES.iter().map(|technique| technique.name).chain(aliases().map(|(alias, _)| alias));
        Err(Error::Invalid(match name.contains([',', '=']) {
            true => format!("`{name}` is not a technique; options follow a colon, as in map:size=512,filter=pcf"),
            false => unknown("technique", name, known),
        }))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.given.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    /// An error that blames this technique's circumstances, not the way it was asked for.
    pub(crate) fn unsupported(&self, cause: impl Display) -> Error {
        Error::Unsupported(format!("{}: {cause}", self.name()))
    }
}

impl Default for Spec {
    fn default() -> Self {
        Self::of(DEFAULT)
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_in(text, Path::new(""))
    }
}

impl Display for Spec {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(self.name())?;
        let mut separator = ':';
        let mut pairs = self.given.iter().zip(&self.typed);
        pairs.try_for_each(|((name, _), text)| write!(f, "{}{name}={text}", std::mem::replace(&mut separator, ',')))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "Spec({self})")
    }
}

impl PartialEq for Spec {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
            && self.given == other.given
            && self.typed == other.typed
            && self.shader == other.shader
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Feature;

    #[test]
    fn a_usual_name_stands_for_a_spec_and_takes_options() {
        let spelled = |text: &str| text.parse::<Spec>().unwrap().to_string();
        assert_eq!(["CSM:splits=2", "vsm:blur=4"].map(spelled), ["pssm:splits=2", "map:filter=vsm,blur=4"]);
        for (alias, spec) in aliases() {
            assert!(spelled(alias) == spec && Spec::all().all(|other| other.name() != alias), "{alias}");
        }
    }

    #[test]
    fn a_shaders_uniforms_are_options_for_as_long_as_it_has_them() {
        let mut spec: Spec = "textbook:radius=0.02,size=64,shader=builtin:pcss,bias=7".parse().unwrap();
        assert_eq!(spec.to_string(), "textbook:shader=builtin:pcss,radius=0.02,size=64,bias=7");
        spec.set("shader", "builtin:pcf").unwrap();
        assert_eq!(spec.to_string(), "textbook:shader=builtin:pcf,size=64,bias=7");
        spec.unset("shader");
        assert_eq!(spec.to_string(), "textbook:size=64");
    }

    #[test]
    fn auto_in_any_case_is_no_file_of_the_folder() {
        for text in ["textbook:shader=auto", "textbook:shader=AUTO"] {
            assert_eq!(Spec::parse_in(text, Path::new("folder")).unwrap().to_string(), text);
        }
    }

    #[test]
    fn each_mistake_is_named_with_its_remedy() {
        for (text, message) in [
            ("zfale", "did you mean `zfail`?"),
            ("zfail,far=clamp", "options follow a colon"),
            ("zfail:silhuette=cpu", "did you mean `silhouette`?"),
            ("zfail:far=far", "choose from infinite, clamp, finite"),
            ("zfail:wrap", "write name=value"),
            ("zfail:wrap=on,wrap=off", "given twice"),
            ("vsm:filter=pcf", "stands for `map:filter=vsm`"),
            ("cascade", "did you mean `cascades`?"),
            ("textbook:shader=no, such.glsl", "no, such.glsl: no such file"),
            ("textbook:shader=builtin:pfc", "did you mean `pcf`?"),
            ("map:size=0", "takes a whole number"),
            ("map:near=NaN", "takes a number"),
        ] {
            let error = text.parse::<Spec>().unwrap_err().to_string();
            assert!(error.contains(message), "{text}: {error}");
        }
    }

    #[test]
    fn every_default_is_valid_and_draws_no_note_and_no_name_is_used_twice() {
        for plain in Spec::all() {
            let pairs: Vec<_> =
                plain.options().iter().map(|each| format!("{}={}", each.name(), each.default())).collect();
            let typed: Spec = format!("{plain}:{}", pairs.join(",")).parse().unwrap();
            let values = |spec: &Spec| spec.options().iter().map(Setting::value).collect::<Vec<_>>();
            assert_eq!(values(&typed), values(&plain), "{plain}");
            let (.., options) = typed.read(Environment::AMPLE);
            assert!(options.notes().is_empty() && options.refusal.is_none(), "{plain}");
        }
    }

    #[test]
    fn a_technique_reads_the_same_options_whatever_their_values_and_the_driver() {
        let without = [Feature::DepthCompare, Feature::TwoSidedStencil, Feature::StencilWrap, Feature::DepthClamp];
        let old = Environment { without: &without, orthographic: true, has_sun: false, ..Environment::AMPLE };
        let declared = |spec: &Spec, environment| {
            spec.options_in(environment).iter().map(|each| each.declared).collect::<Vec<_>>()
        };
        for plain in Spec::all() {
            for option in plain.options() {
                let values = match option.declared.kind {
                    OptionKind::Switch => vec!["on".to_owned(), "off".to_owned()],
                    OptionKind::Choice(choices) => choices.iter().map(ToString::to_string).collect(),
                    OptionKind::File => vec!["builtin:test".to_owned()],
                    OptionKind::Whole(min, max) => vec![min.to_string(), max.to_string()],
                    OptionKind::Number(min, max) => vec![min.to_string(), max.to_string()],
                };
                for value in values.iter().map(String::as_str).chain(option.declared.words.iter().copied()) {
                    let spec: Spec = format!("{plain}:{}={value}", option.name()).parse().unwrap();
                    for environment in [Environment::AMPLE, old] {
                        assert_eq!(declared(&spec, environment), declared(&plain, Environment::AMPLE), "{spec}");
                    }
                }
            }
        }
    }

    #[test]
    fn the_effective_value_is_the_one_that_runs() {
        for (text, without, name, value) in [
            ("zfail:wrap=off", &[][..], "stencil", "two-pass"),
            ("zfail:stencil=separate,wrap=off", &[], "stencil", "separate"),
            ("zpass", &[Feature::StencilWrap], "wrap", "off"),
            ("map", &[], "receiver-plane", "off"),
            ("map:filter=pcf", &[], "receiver-plane", "on"),
            ("map:receiver-plane=on,filter=pcf", &[], "offset-factor", "1.1"),
            ("map:kernel=9", &[], "kernel", "3"),
            ("map:source=color,depth=32", &[], "depth", "24"),
            ("map:filter=vsm,anisotropy=4", &[], "mipmaps", "on"),
            ("zfail:as-printed=projection", &[], "far", "finite"),
            ("zfail:as-printed=projection", &[], "cull", "off"),
            ("textbook:bias=0.005", &[], "slope-bias", "0"),
            ("texgen", &[Feature::DepthCompare], "depth", "16"),
        ] {
            let options = text.parse::<Spec>().unwrap().options_in(Environment { without, ..Environment::AMPLE });
            assert_eq!(options.iter().find(|option| option.name() == name).unwrap().value(), value, "{text}");
        }
    }

    #[test]
    fn only_an_idle_option_or_a_real_fallback_draws_a_note() {
        let notes = |text: &str, without| {
            let environment = Environment { without, has_sun: false, ..Environment::AMPLE };
            text.parse::<Spec>().unwrap().read(environment).2.notes()
        };
        for name in ["focus=scene", "near=1", "far=9", "margin=1", "snap=on", "kernel=9", "taps=4", "blur=5"] {
            let notes = notes(&format!("map:point=paraboloid,{name}"), &[]);
            assert!(notes.len() == 1 && notes[0].starts_with(&format!("`{}` has no", name.split('=').next().unwrap())));
        }
        assert!(notes("map:filter=pcf,kernel=9,near=1", &[]).is_empty());
        assert!(notes("parity", &[Feature::TwoSidedStencil, Feature::StencilWrap]).is_empty());
        for text in ["object-id", "id-depth", "projective", "reconstructed", "dual-texture"] {
            assert!(notes(text, &[Feature::DepthCompare]).is_empty(), "{text}");
        }
        assert_eq!(notes("zpass", &[Feature::TwoSidedStencil]).len(), 1);
        for text in ["map:source=color,depth=32", "map:depth=8,source=color", "map:point=paraboloid,outside=repeat"] {
            assert_eq!(notes(text, &[]).len(), 1, "{text}");
        }
        for text in ["map:receiver-plane=off,source=color,filter=nearest", "map:source=color", "zfail:wrap=off"] {
            assert!(notes(text, &[Feature::DepthCompare, Feature::TwoSidedStencil]).is_empty(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

        #[test]
        fn whatever_parses_prints_as_itself(text in "(map|zfail|pssm|.{0,3}) ?[:,]?( ?(size|far|wrap|lambda|.{0,2}) ?=? ?(on|clamp|auto|[-+]?[0-9.e]{1,4}|.{0,2}),?){0,3}") {
            if let Ok(spec) = text.parse::<Spec>() {
                prop_assert_eq!(spec.to_string().parse::<Spec>().unwrap(), spec);
            }
        }
    }
}
