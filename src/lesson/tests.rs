use super::*;
use crate::scene::Lens;

const STEP: &str = "title = 'Mine'\n[[step]]\nslide = 'One'\ntext = 'Look.'\n";
const PLAIN: &str = "scene = 'courtyard'\ntechnique = 'zfail'\n";

fn parse(text: &str) -> Result<Lesson> {
    file::read(Document::new(text, Path::new("mine.toml")))
}

#[test]
fn every_built_in_step_builds_its_scene_without_warnings() {
    for name in built_in_names() {
        for step in &Lesson::built_in(name).unwrap().steps {
            for side in &step.sides {
                let (scene, _, shot) = step.request(side, [64, 36]).unwrap();
                assert!(shot.light < scene.lights.len(), "{name}: {}", step.slide);
                assert_eq!(scene.warnings(), [""; 0], "{name}: {}", step.slide);
            }
        }
    }
}

#[test]
fn the_example_in_the_manual_is_a_lesson() {
    let manual = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/lessons.md")).unwrap();
    let lesson = parse(manual.split("```toml").nth(1).unwrap().split("```").next().unwrap()).unwrap();
    let step = &lesson.steps[1];
    assert_eq!(step.request(&step.sides[1], [64, 36]).unwrap().1.name(), "zfail");
}

#[test]
fn a_side_takes_from_its_step_what_it_does_not_say() {
    let rest = "view = 'mask'\nprobe = [0.25, 1]\ntime = 2\ncamera = { height = 3 }\nbeside = { technique = 'none' }";
    let lesson = parse(&format!("{STEP}{PLAIN}{rest}")).unwrap();
    let step = &lesson.steps[0];
    let (scene, spec, shot) = step.request(&step.sides[1], [200, 100]).unwrap();
    assert_eq!((spec.name(), shot.view, shot.probe, shot.time), ("none", View::Mask, Some([50, 99]), 2.0));
    assert_eq!(scene.camera.lens, Lens::Orthographic { height: 3.0 });
    assert_eq!(scene.camera.position, Scene::default().camera.position);
    assert_eq!((step.course.as_str(), step.layout), ("Mine", Layout::Divider));
}

#[test]
fn each_mistake_is_named_with_its_line() {
    for (rest, message) in [
        ("scene = 'cortyard'\ntechnique = 'zfail'", ":5: unknown scene `cortyard`; did you mean `courtyard`?"),
        ("scene = 'gone.obj'\ntechnique = 'zfail'", ":5: cannot find the file"),
        ("scene = 'room'\ntechnique = 'zfale'", ":6: unknown technique `zfale`"),
        (&format!("{PLAIN}view = 'masc'"), ":7: unknown view `masc`; did you mean `mask`?"),
        (&format!("{PLAIN}view = 'density'"), ":7: zfail has nothing to show in the `density` view"),
        (&format!("{PLAIN}veiw = 'mask'"), ":7: unknown key `veiw`; did you mean `view`?"),
        (&format!("{PLAIN}probe = [640, 360]"), ":7: `probe` is two fractions"),
        (&format!("{PLAIN}observer = [0, 0, 0]"), ":7: `observer` is degrees"),
        (&format!("{PLAIN}time = nan"), ":7: `time` must be"),
        (&format!("{PLAIN}pass = {{ at = 0 }}"), ":7: `at` is a pass's number from 1"),
        (&format!("{PLAIN}pass = {{ at = 1, buffer = 'colur' }}"), "did you mean `colour`?"),
        (&format!("{PLAIN}pass = {{ at = 1, marks = ['a'] }}"), ":7: unknown key `marks`; did you mean `mark`?"),
        (&format!("{PLAIN}pass = {{ at = 1, mark = [' '] }}"), ":7: a `mark` or `shader` cannot be blank"),
        (&format!("{PLAIN}pass = {{ at = 1, show = 'calls', shader = 'a' }}"), ":7: `shader` needs show"),
        (&format!("{PLAIN}beside = {{ mark = ['a'] }}"), ":7: `pass`, `shader` and `mark` in `beside` need"),
        (&format!("{PLAIN}controls = ['cap']"), ":7: unknown control `cap`; did you mean `caps`?"),
        (&format!("{PLAIN}divider = 0.3"), ":7: `divider` needs a `beside`"),
        (&format!("{PLAIN}divider = nan\nbeside = {{}}"), ":7: `divider` is a fraction"),
        (&format!("{PLAIN}goal-error = 1"), ":7: `goal-error` needs a `goal`"),
        (&format!("{PLAIN}goal-error = nan\ngoal = 1"), ":7: `goal-error` is a mean error"),
        (&format!("{PLAIN}number = -1"), ":7: `number` is the slide's number"),
        (&format!("{PLAIN}answer = 'So.'"), ":7: `answer` needs a `question`"),
        (&format!("{PLAIN}picture = 'gone.png'"), ":7: cannot find the picture"),
        (&format!("{PLAIN}labels = [{{ text = 'a', at = [0, 1] }}]"), ":7: a label's `at` is a point"),
    ] {
        let error = parse(&format!("{STEP}{rest}")).err().unwrap().to_string();
        assert!(error.contains(message), "{rest}: {error}");
    }
    assert!(parse(&format!("version = 2\n{STEP}")).err().unwrap().to_string().contains("update shadowlab"));
    assert!(parse("title = 'Empty'").err().unwrap().to_string().contains("add a [[step]]"));
}

#[test]
fn a_scene_is_built_only_when_its_step_is_opened() {
    let lesson =
        parse(&format!("{STEP}scene = 'a'\ntechnique = 'none'\n[[scene.a.object]]\nmesh = 'gone.obj'")).unwrap();
    let error = lesson.steps[0].request(&lesson.steps[0].sides[0], [8, 8]).unwrap_err().to_string();
    assert!(error.starts_with("mine.toml:8: cannot find the file"), "{error}");
}

#[test]
fn a_pass_is_found_by_number_or_by_part_of_its_name() {
    let find = |name: PassName| name.find(["Ambient", "Count polygons"].into_iter()).ok();
    assert_eq!([find(PassName::Number(2)), find(PassName::Part("COUNT".into()))], [Some(1); 2]);
    assert_eq!([find(PassName::Number(3)), find(PassName::Part("blur".into()))], [None; 2]);
}

#[test]
fn a_slides_number_holds_for_the_rest_of_its_steps() {
    let step = |slide: &str, keys: &str| format!("[[step]]\nslide = '{slide}'\ntext = ''\n{PLAIN}{keys}\n");
    let lesson =
        parse(&format!("title = 'Mine'\n{}{}{}", step("A", "number = 7"), step("A", ""), step("B", ""))).unwrap();
    let numbers: Vec<_> = lesson.steps.iter().map(|step| step.number.as_deref()).collect();
    assert_eq!(numbers, [Some("7"), Some("7"), None]);
}
