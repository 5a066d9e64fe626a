//! The built-in exercises are beaten by their solutions, and by no shortcut.

use super::*;
use crate::frame::user_shader::{STARTER_PREFIX, starter};
use crate::render::Reference;
use crate::{Profile, Score};

/// A built-in exercise, ready to score attempts as the viewer does.
struct Attempts {
    exercise: Exercise,
    frame: (Scene, Spec, Shot),
    renderer: Renderer,
    reference: Reference,
    folder: tempfile::TempDir,
}

impl Attempts {
    fn at(name: &str) -> Self {
        let lesson = Lesson::built_in("beyond").unwrap();
        let runs = |step: &&Step| step.sides[0].spec.to_string().contains(&format!("{STARTER_PREFIX}{name}"));
        let step = lesson.steps.iter().find(runs).unwrap();
        let (scene, spec, shot) = step.request(&step.sides[0], [8, 8]).unwrap();
        let (renderer, shot) = (Renderer::new(Profile::Auto).unwrap(), Exercise::shot(shot.time));
        let reference = Reference::trace(&scene, &shot, &renderer.context.bvh_cache);
        let (exercise, folder) = (step.exercise.clone().unwrap(), tempfile::tempdir().unwrap());
        Self { exercise, frame: (scene, spec, shot), renderer, reference, folder }
    }

    /// The step's spec with a shader of the user's, and with some options set.
    fn spec(&self, shader: &str, options: &[(&str, &str)]) -> Spec {
        let (file, mut spec) = (self.folder.path().join("mine.glsl"), self.frame.1.clone());
        std::fs::write(&file, shader).unwrap();
        spec.set("shader", file.to_str().unwrap()).unwrap();
        options.iter().for_each(|(name, value)| spec.set(name, value).unwrap());
        spec
    }

    fn score(&self, shader: &str, options: &[(&str, &str)]) -> Score {
        let spec = self.spec(shader, options);
        self.exercise.admit(&spec).unwrap();
        self.reference.score(&self.renderer.masks(&self.frame.0, &spec, &self.frame.2).unwrap())
    }
}

/// A shader that returns an expression of `s`, which is what another shader returns.
fn returning(expression: &str, shader: &str) -> String {
    let arguments = "(vec4 light_clip, vec3 normal, vec3 to_light)";
    let inner = shader.replace("float visibility(", "float inner(");
    format!(
        "{inner}\nfloat visibility{arguments} {{ float s = inner(light_clip, normal, to_light); return {expression}; }}"
    )
}

/// `sliders` are settings of the starter's own uniforms, none of which may be enough.
fn check(name: &str, solution: &str, sliders: &[Vec<(&str, &str)>]) {
    let (attempts, starter) = (Attempts::at(name), starter(name).unwrap());
    let solved = attempts.score(solution, &[]);
    let mut beaten = Vec::new();
    let (varying, constant) = (["s", "mix(0.24, 0.76, s)", "mix(0.1, 0.9, s)"], ["0.5", "1.0", "sqrt(s - 2.0)"]);
    for expression in varying.into_iter().chain(constant) {
        for options in [Vec::new()].iter().chain(sliders.iter().filter(|_| varying.contains(&expression))) {
            let score = attempts.score(&returning(expression, starter), options);
            beaten
                .extend(attempts.exercise.is_beaten_by(&score).then(|| format!("{expression} {options:?}: {score:?}")));
        }
    }
    assert!(attempts.exercise.is_beaten_by(&solved), "{solved:?}");
    assert_eq!(beaten, [""; 0]);
    let faint = attempts.score(&returning("mix(0.24, 0.76, s)", solution), &[]);
    assert!(!attempts.exercise.is_beaten_by(&faint), "{faint:?}");
}

fn each<'a>(name: &'a str, values: &[&'a str]) -> Vec<Vec<(&'a str, &'a str)>> {
    values.iter().map(|&value| vec![(name, value)]).collect()
}

#[test]
fn the_first_exercise_takes_a_shadow_test() {
    check("test", include_str!("../../tests/exercises/test.glsl"), &[]);
}

#[test]
fn the_bias_exercise_takes_a_slope_scaled_bias() {
    let sliders = each("constant", &["0.003", "0.006", "0.01", "0.015", "0.02", "0.04"]);
    check("bias", include_str!("../../tests/exercises/bias.glsl"), &sliders);
}

#[test]
fn the_pcf_exercise_takes_a_filter() {
    check("pcf", include_str!("../../tests/exercises/pcf.glsl"), &each("bias", &["0.005", "0.05"]));
}

#[test]
fn the_pcss_exercise_takes_a_blocker_search() {
    let radii = ["0", "0.005", "0.01", "0.02", "0.03"].map(|radius| vec![("radius", radius), ("bias", "0.3")]);
    check("pcss", include_str!("../../tests/exercises/pcss.glsl"), &radii);
}

#[test]
fn an_attempt_may_change_only_what_the_step_has_controls_for() {
    let attempts = Attempts::at("bias");
    let refusal = |spec: Spec| attempts.exercise.admit(&spec).err().map(|error| error.to_string()).unwrap_or_default();
    let offered = format!("uniform float slope_bias;\n{}", starter("bias").unwrap());
    assert_eq!(refusal(attempts.spec(&offered, &[("constant", "0.01"), ("slope-bias", "0.1")])), "");
    assert_eq!(refusal(attempts.spec(&offered, &[("size", "4096")])), "this exercise keeps `size` at 256");
    assert_eq!(refusal("raytrace".parse().unwrap()), "this exercise is about `textbook`");
    for ready_made in ["textbook:size=256", "textbook:size=256,shader=builtin:shadow"] {
        assert_eq!(refusal(ready_made.parse().unwrap()), "the shader must be your own");
    }

    let start: Spec = "map:size=64".parse().unwrap();
    let admits = |controls: &[Control], spec: &str| {
        Exercise::new(1.0, None, &start, controls).admit(&spec.parse().unwrap()).is_ok()
    };
    assert!(admits(&[], "zfail") && admits(&[Control::Technique, Control::Option("size")], "zfail"));
    assert!(admits(&[Control::Option("filter")], "map:size=64,filter=pcf"));
    assert!(!admits(&[Control::Option("filter")], "map:size=64,filter=pcf,kernel=9"));
}
