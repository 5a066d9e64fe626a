//! Finds the mistakes in a step that show only when it is drawn.

use super::focus::Finding;
use super::{Side, Step};
use crate::technique::Capabilities;
use crate::{Error, Renderer, Result};

/// Reads a step's picture, draws its sides at a size, and looks for everything that it points at.
pub fn check_step(renderer: &Renderer, step: &Step, size: [u32; 2]) -> Vec<Finding> {
    let finding = |error: Error| Finding { is_fatal: !matches!(error, Error::Unsupported(_)), error };
    let mut findings: Vec<Finding> =
        step.picture.iter().filter_map(|picture| picture.read().err()).map(finding).collect();
    for (index, side) in step.sides.iter().enumerate() {
        // A right side that is another view of the left one's frame is skipped, so that no mistake is reported twice.
        let left = &step.sides[0];
        let is_repeat = index > 0 && left.spec == side.spec && left.focus == side.focus;
        let is_repeat = is_repeat && left.scene_name() == side.scene_name() && !findings.is_empty();
        if !is_repeat {
            findings.extend(check_side(renderer, step, side, size).unwrap_or_else(|error| vec![finding(error)]));
        }
    }
    findings
}

fn check_side(renderer: &Renderer, step: &Step, side: &Side, size: [u32; 2]) -> Result<Vec<Finding>> {
    let (scene, spec, shot) = step.request_for(renderer, side, size)?;
    renderer.take_notes();
    renderer.render(&scene, &spec, &shot)?;
    let has_fallen_back = Capabilities::of(&renderer.context).has_fallen_back(&renderer.take_notes());
    let mut findings = Vec::new();
    if let Some(focus) = &side.focus {
        let passes = renderer.passes(&scene, &spec, &shot, |_| false, |_, _, _| Ok(()))?;
        renderer.take_notes();
        // A missing pass is an error here, though the viewer and the handout open the step without it.
        let strictly = |finding| Finding { is_fatal: !has_fallen_back, ..finding };
        findings.extend(focus.findings(&spec, &passes, has_fallen_back).into_iter().map(strictly));
    }
    let aspect = f64::from(size[0]) / f64::from(size[1]);
    let labels = side.labels.iter().filter(|_| side.view.is_from_the_eye());
    findings.extend(labels.filter(|label| label.place(&scene.camera, aspect).is_none()).map(|label| Finding {
        error: Error::Invalid(format!("the point of the label `{}` is out of the picture", label.text)),
        is_fatal: false,
    }));
    Ok(findings)
}
