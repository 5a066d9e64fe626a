//! A step with a score to beat.

use super::Control;
use crate::Spec;

#[derive(Clone)]
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the viewer judges attempts"))]
pub struct Exercise {
    /// The percentage of wrong pixels to get under.
    pub max_wrong: f64,
    /// The mean error to get under, in per cent. Without it, a grey that is just within the tolerance is never wrong.
    pub max_error: Option<f64>,
    /// The spec that the step starts with.
    pub(super) start: Spec,
    /// The options that an attempt may change. With none, it may change anything, the technique included.
    pub(super) free_options: Vec<&'static str>,
}

impl Exercise {
    pub(super) fn new(max_wrong: f64, max_error: Option<f64>, start: &Spec, controls: &[Control]) -> Self {
        let option = |control: &Control| if let Control::Option(name) = control { Some(*name) } else { None };
        let is_technique_free = controls.contains(&Control::Technique);
        let free_options = controls.iter().filter_map(option).filter(|_| !is_technique_free).collect();
        Self { max_wrong, max_error, start: start.clone(), free_options }
    }

    /// The figures to beat, in words.
    pub fn goal(&self) -> String {
        let error = self.max_error.map(|max| format!(" and {max}% mean error")).unwrap_or_default();
        format!("{}% wrong{error}", self.max_wrong)
    }
}
