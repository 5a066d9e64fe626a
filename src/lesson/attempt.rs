//! Judging an attempt at an exercise, by rules that keep it to what the step teaches.

use super::exercise::Exercise;
use crate::technique::option::OptionKind;
use crate::{Error, Result, Score, Setting, Shot, Spec};

impl Exercise {
    /// The shot that every attempt is judged on, given the step's time. The size of the window plays no part.
    pub fn shot(time: f64) -> Shot {
        Shot { time, ..Shot::sized(640, 360) }
    }

    /// Refuses an attempt that changes what the exercise holds fixed, such as the size of the map.
    pub fn admit(&self, attempt: &Spec) -> Result<()> {
        let refuse = |reason: String| Err(Error::Invalid(reason));
        let is_users_file = attempt.shader.as_ref().is_some_and(|shader| shader.path().is_some());
        if self.free_options.is_empty() {
            return Ok(());
        } else if attempt.name() != self.start.name() {
            return refuse(format!("this exercise is about `{}`", self.start.name()));
        } else if self.start.shader.is_some() && !is_users_file && attempt.shader != self.start.shader {
            return refuse("the shader must be your own".into());
        }
        // Setting a free option may change the default of a fixed one. So the attempt is compared with the starting spec
        // after the attempt's free options have been set on that too.
        let (options, mut allowed) = (attempt.options(), self.start.clone());
        for option in options.iter().filter(|option| self.is_free(option, attempt) && option.idle().is_none()) {
            allowed.set(option.name(), &option.value()).ok();
        }
        let is_changed = |fixed: &Setting| {
            options.iter().any(|own| own.name() == fixed.name() && own.idle().is_none() && own.value() != fixed.value())
        };
        match allowed.options().iter().find(|option| !self.is_free(option, attempt) && is_changed(option)) {
            Some(fixed) => refuse(format!("this exercise keeps `{}` at {}", fixed.name(), fixed.value())),
            None => Ok(()),
        }
    }

    /// Whether an attempt may change an option. One that may choose the shader may also set that shader's uniforms.
    fn is_free(&self, option: &Setting, attempt: &Spec) -> bool {
        let is_uniform = attempt.shader.as_ref().is_some_and(|shader| {
            let mut uniforms = shader.own.iter().map(|own| own.name.as_str()).chain(shader.offered.iter().copied());
            uniforms.any(|uniform| uniform.replace('_', "-") == option.name().replace('_', "-"))
        });
        let is_free_file =
            |file: &Setting| file.declared.kind == OptionKind::File && self.free_options.contains(&file.name());
        self.free_options.contains(&option.name()) || (is_uniform && attempt.options().iter().any(is_free_file))
    }

    pub fn is_beaten_by(&self, score: &Score) -> bool {
        score.wrong_percent < self.max_wrong && self.max_error.is_none_or(|max| score.mean_error_percent < max)
    }

    /// The figures of a score that the goal is about, in words.
    pub fn figures(&self, score: &Score) -> String {
        let error = self.max_error.map(|_| format!(" and {:.2}% mean error", score.mean_error_percent));
        format!("{:.2}% wrong{}", score.wrong_percent, error.unwrap_or_default())
    }
}
