//! Reading a spec's options into a technique's settings.
//!
//! To read an option is to declare it: what a technique reads is what it accepts, lists and shows. So it reads every
//! option every time, and says which have no effect and where it falls back.

use std::fmt::Display;
use std::sync::Arc;

use super::option::{Declaration, Opt, OptionValue, Value};
use crate::Error;
use crate::error::Advice;
#[cfg(feature = "cli")]
use crate::frame::RenderContext;
use crate::frame::user_shader::UserShader;
use crate::gl::{Driver, Feature};
use crate::scene::{Lens, Light, LightKind, Scene};

/// What settings depend on besides the spec: the driver, and the kinds of camera and light.
#[derive(Debug, Clone, Copy)]
pub struct Environment<'a> {
    pub without: &'a [Feature],
    pub fixed_function: bool,
    pub stencil_two_side: bool,
    pub orthographic: bool,
    pub has_sun: bool,
    pub has_positional_light: bool,
}

/// The part of an [`Environment`] that is the driver's, for a thread that has no context.
#[derive(Debug, Clone)]
#[cfg(feature = "cli")]
pub struct Capabilities {
    pub driver: Driver,
    pub without: Vec<Feature>,
}

#[cfg(feature = "cli")]
impl Capabilities {
    pub fn of(context: &RenderContext) -> Self {
        Self { driver: context.gl.driver().clone(), without: context.without.clone() }
    }

    /// Whether a technique's notes may be about a fallback, which takes a driver that lacks something.
    pub fn has_fallen_back(&self, notes: &[String]) -> bool {
        !notes.is_empty() && (!self.without.is_empty() || !self.driver.compatibility)
    }

    #[cfg(feature = "viewer")]
    pub fn environment(&self, scene: &Scene) -> Environment<'_> {
        Environment::of_scene(&self.driver, &self.without, scene)
    }
}

impl<'a> Environment<'a> {
    /// A driver that has everything, a perspective camera, and lights of every kind.
    pub const AMPLE: Self = Self {
        without: &[],
        fixed_function: true,
        stencil_two_side: true,
        orthographic: false,
        has_sun: true,
        has_positional_light: true,
    };

    pub fn of_scene(driver: &Driver, without: &'a [Feature], scene: &Scene) -> Self {
        Self::new(driver, without, &scene.lights, matches!(scene.camera.lens, Lens::Orthographic { .. }))
    }

    pub fn new(driver: &Driver, without: &'a [Feature], lights: &[Light], orthographic: bool) -> Self {
        Self {
            without,
            fixed_function: driver.compatibility,
            stencil_two_side: driver.has_stencil_two_side(),
            orthographic,
            has_sun: lights.iter().any(|light| light.kind == LightKind::Directional),
            has_positional_light: lights.iter().any(|light| light.kind != LightKind::Directional),
        }
    }
}

/// One option of a technique, and what it comes to in a [`Spec`](crate::Spec).
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    pub(crate) declared: Declaration,
    pub(crate) given: Option<Value>,
    pub(crate) effective: Value,
    idle: Option<&'static str>,
}

impl Setting {
    /// As a spec spells it.
    pub fn name(&self) -> &'static str {
        self.declared.name
    }

    /// What it means.
    pub fn help(&self) -> &'static str {
        self.declared.help
    }

    /// The values that it takes, in words.
    pub fn values(&self) -> String {
        self.declared.values()
    }

    /// Its value when a spec leaves it out.
    pub fn default(&self) -> String {
        self.declared.default.to_string()
    }

    /// The value in force, after any fallback.
    pub fn value(&self) -> String {
        self.effective.to_string()
    }

    /// If it has no effect beside the other options, the words that follow "has no effect": `unless filter=pcss`.
    pub fn idle(&self) -> Option<&'static str> {
        self.idle
    }
}

pub struct Options<'a> {
    pub environment: Environment<'a>,
    /// What the spec's file option names.
    pub shader: Option<&'a Arc<UserShader>>,
    technique: &'static str,
    given: &'a [(&'static str, Value)],
    pub(super) settings: Vec<Setting>,
    fallbacks: Vec<String>,
    /// Why the frame must not be culled, in the words that follow "has no effect".
    pub(super) unculled: Option<&'static str>,
    /// The first reason that the technique cannot run as asked.
    pub(super) refusal: Option<(Error, Option<Advice>)>,
}

impl<'a> Options<'a> {
    pub(super) fn new(
        technique: &'static str,
        given: &'a [(&'static str, Value)],
        shader: Option<&'a Arc<UserShader>>,
        environment: Environment<'a>,
    ) -> Self {
        Self {
            shader,
            environment,
            technique,
            given,
            settings: Vec::new(),
            fallbacks: Vec::new(),
            unculled: None,
            refusal: None,
        }
    }

    /// An option's value: as given, or else its default.
    pub fn read<T: OptionValue>(&mut self, option: Opt<T>) -> T {
        self.read_if(true, "", option)
    }

    /// An option's value where it `applies`, and otherwise its default. If another value is then given, the user is
    /// told that the option "has no effect", followed by the words in `otherwise`.
    pub fn read_if<T: OptionValue>(&mut self, applies: bool, otherwise: &'static str, option: Opt<T>) -> T {
        let (declared, given) = (option.declared, self.lookup(option.declared.name));
        let effective = given.filter(|_| applies).unwrap_or(declared.default);
        self.settings.push(Setting { declared, given, effective, idle: (!applies).then_some(otherwise) });
        T::from_value(effective).expect("an option's kind matches its type")
    }

    /// The value that was asked for by name, which never falls back to another. This declares nothing.
    pub fn given<T: OptionValue>(&self, option: Opt<T>) -> Option<T> {
        self.lookup(option.declared.name).and_then(T::from_value)
    }

    fn lookup(&self, name: &str) -> Option<Value> {
        self.given.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    /// Records what an option that has been read really comes to, and returns that.
    pub fn resolve<T: OptionValue>(&mut self, option: Opt<T>, value: T) -> T {
        let setting = self.settings.iter_mut().find(|setting| setting.name() == option.declared.name);
        setting.into_iter().for_each(|setting| setting.effective = value.to_value());
        value
    }

    /// Records that others have overruled an option that has been read, and the value that they give it.
    pub fn overrule<T: OptionValue>(&mut self, option: Opt<T>, value: T, otherwise: &'static str) -> T {
        let setting = self.settings.iter_mut().find(|setting| setting.name() == option.declared.name);
        setting.into_iter().for_each(|setting| setting.idle = Some(otherwise));
        self.resolve(option, value)
    }

    pub fn has(&self, feature: Feature) -> bool {
        !self.environment.without.contains(&feature)
    }

    /// Refuses to run if something that was `asked` for by name needs a missing feature.
    pub fn require(&mut self, feature: Feature, asked: impl Display) {
        if !self.has(feature) {
            self.unsupported(format_args!("{asked} needs {feature}, which is missing"));
        }
    }

    /// Refuses to run with this driver or scene.
    pub fn unsupported(&mut self, cause: impl Display) {
        self.refusal.get_or_insert((Error::Unsupported(format!("{}: {cause}", self.technique)), None));
    }

    /// Refuses options that contradict each other.
    pub fn invalid(&mut self, cause: impl Display) {
        self.refusal.get_or_insert((Error::Invalid(format!("{}: {cause}", self.technique)), None));
    }

    /// Refuses to run, with an error of some kind, and recommends a change.
    pub fn refuse(&mut self, kind: fn(String) -> Error, cause: impl Display, advice: Advice) {
        self.refusal.get_or_insert((kind(format!("{}: {cause}; {advice}", self.technique)), Some(advice)));
    }

    /// Tells the user of a fallback.
    pub fn note(&mut self, note: impl Display) {
        self.fallbacks.push(note.to_string());
    }

    /// The fallbacks, and each idle option that was given neither its default nor the value that it has anyway.
    pub(super) fn notes(&self) -> Vec<String> {
        let idle = self.settings.iter().filter_map(|setting| {
            setting.given.filter(|given| ![setting.declared.default, setting.effective].contains(given))?;
            Some(format!("`{}` has no effect {}", setting.name(), setting.idle?))
        });
        self.fallbacks.iter().cloned().chain(idle).collect()
    }
}
