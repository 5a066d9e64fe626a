//! The command line's contract: its JSON, its exit statuses, and what it does when things are wrong.

use std::process::{Command, Output};

use serde_json::Value;

fn shadowlab(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shadowlab"));
    command.args(arguments.split(' '));
    command
}

fn json(arguments: &str) -> Value {
    let output = shadowlab(arguments).output().unwrap();
    assert!(output.status.success(), "{}", messages(&output));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn list_declares_techniques_views_and_scenes() {
    let list = json("list --json");
    let map = list["techniques"].as_array().unwrap().iter().find(|technique| technique["name"] == "map").unwrap();
    assert!(map["summary"].is_string());
    assert_eq!((&map["options"][0]["name"], &map["options"][0]["default"]), (&"size".into(), &"1024".into()));
    assert_eq!((&list["views"][0]["name"], &list["scenes"][0]["name"]), (&"final".into(), &"courtyard".into()));
}

#[test]
fn info_reports_the_profile_that_was_granted() {
    let info = json("info --json --profile core --without stencil-wrap");
    assert_eq!(info["profile"], "core");
    assert_eq!(
        ["fixed-function", "stencil-wrap", "depth-clamp"].map(|path| info["paths"][path] == true),
        [false, false, true]
    );
}

#[test]
fn bench_names_the_passes_and_counts_their_work() {
    let bench = json("bench courtyard -t zfail -t map --size 160x90 --frames 2 --json");
    assert_eq!((&bench[0]["technique"], bench[0]["passes"].as_array().unwrap().len()), (&"zfail".into(), 3));
    assert!(bench[0]["frame_ms"].is_f64() && bench[0]["passes"][0]["ms"].is_f64());
    for timed in [&bench[0], &bench[0]["passes"][1]] {
        assert!(timed["cpu_ms"].as_f64() > Some(0.0) && timed["gpu_ms"].as_f64() > Some(0.0), "{timed}");
    }
    assert!(bench[0]["counts"]["volume fragments"].as_u64() > Some(1000));
    assert_eq!(bench[1]["memory_bytes"], 4 << 20);
}

#[test]
fn bad_input_gets_its_cause_and_leaves_the_output_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.png"), "precious").unwrap();
    for (arguments, status, cause) in [
        ("courtyrd", 1, "courtyard"),
        ("courtyard -t shadow", 1, "unknown technique"),
        ("courtyard -t map:sise=2", 1, "did you mean `size`"),
        ("courtyard -t map:size=99999", 1, "16384"),
        ("courtyard --size 99999x2", 1, "limit"),
        ("courtyard --msaa 999", 1, "samples"),
        ("courtyard --light 1", 1, "no light 1"),
        ("courtyard --time NaN", 1, "time"),
        ("courtyard --show section --probe 5000,1", 1, "outside"),
        ("courtyard -t map --show stencil", 1, "zfail"),
        ("courtyard -t pssm:size=16384,splits=8,filter=evsm", 1, "limit"),
        ("room -t tsm", 1, "one frustum"),
        ("courtyard --size 0x4", 2, "1280x720"),
        ("courtyard --show everything", 2, "mask"),
    ] {
        let output = shadowlab(&format!("render {arguments} -o out.png")).current_dir(&folder).output().unwrap();
        assert!(
            output.status.code() == Some(status) && messages(&output).contains(cause),
            "{arguments}: {}",
            messages(&output)
        );
        assert_eq!(std::fs::read(folder.path().join("out.png")).unwrap(), b"precious");
    }
}

#[test]
fn a_picture_is_never_written_over_a_scene() {
    let output = shadowlab("render courtyard -o scene.toml").output().unwrap();
    assert!(output.status.code() == Some(1) && messages(&output).contains(".png"));
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_driver_the_message_says_what_to_install() {
    let output = shadowlab("info").env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent").output().unwrap();
    assert!(output.status.code() == Some(1) && messages(&output).contains("libgl1-mesa-dri"), "{}", messages(&output));
}

#[test]
fn the_check_prints_a_row_for_every_technique() {
    let output = shadowlab("info --check --profile core --tuning gpu --without geometry-shader").output().unwrap();
    let table = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && table.contains(" 0 failed"), "{table}");
    let row = |name: &str| table.lines().find(|line| line.starts_with(&format!("| {name} "))).unwrap_or_default();
    assert!(shadowlab::Spec::all().skip(1).all(|spec| row(spec.name()).contains("passed")), "{table}");
    assert!(row("zfail:silhouette=geometry").contains("skipped"), "{table}");
}

#[test]
#[ignore = "needs Mesa, with its Vulkan driver"]
fn the_check_passes_on_three_drivers_and_fails_on_one_that_draws_nothing() {
    let check = |variable: &str, value: &str| {
        let tuning = if value == "zink" { "gpu" } else { "auto" };
        let folder = tempfile::tempdir().unwrap();
        let mut command = shadowlab(&format!("info --check --json --tuning {tuning}"));
        command.env("LIBGL_ALWAYS_SOFTWARE", "1").env("XDG_RUNTIME_DIR", folder.path()).env(variable, value);
        let output = command.output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", messages(&output)));
        (output.status.code(), report)
    };
    for driver in ["llvmpipe", "softpipe", "zink"] {
        let (status, report) = check("GALLIUM_DRIVER", driver);
        assert!(status == Some(0) && report["renderer"].as_str().unwrap().starts_with(driver), "{report}");
    }
    assert_eq!(check("GALLIUM_NOOP", "1").0, Some(1));
}

#[test]
#[ignore = "needs Mesa"]
fn a_bare_opengl_33_driver_runs_every_technique() {
    let mut command = shadowlab("compare courtyard --size 96x54 --frames 1 --json");
    let missing = "-GL_EXT_stencil_two_side  -GL_EXT_texture_filter_anisotropic";
    let output =
        command.env("MESA_GL_VERSION_OVERRIDE", "3.3").env("MESA_EXTENSION_OVERRIDE", missing).output().unwrap();
    let scores: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", messages(&output)));
    assert_eq!(scores.len(), shadowlab::Spec::all().count());
    let wrong = |score: &Value| score["wrong_percent"].as_f64().unwrap_or_else(|| panic!("not scored: {score}"));
    let unshadowed = wrong(&scores[0]);
    assert!(scores[0]["technique"] == "none" && unshadowed > 1.0, "{}", scores[0]);
    assert!(scores[1..].iter().all(|score| wrong(score) < unshadowed), "{scores:?}");
}

#[test]
#[ignore = "needs Mesa, and a shell that can limit memory"]
fn a_driver_out_of_memory_is_an_error() {
    let script = "ulimit -v 1500000; exec \"$0\" render room -t map:size=9000 --size 64x64 -o \"$1\"";
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_shadowlab")]).arg(folder.path().join("out.png"));
    let output =
        command.env("LP_NUM_THREADS", "1").env("RAYON_NUM_THREADS", "1").env("MALLOC_ARENA_MAX", "1").output().unwrap();
    assert!(output.status.code() == Some(1) && messages(&output).contains("memory"), "{}", messages(&output));
}

#[test]
fn completions_know_the_commands() {
    assert!(String::from_utf8(shadowlab("completions bash").output().unwrap().stdout).unwrap().contains("--without"));
}

#[test]
fn the_reference_is_current() {
    let printed = String::from_utf8(shadowlab("list --markdown").output().unwrap().stdout).unwrap();
    let kept = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/techniques.md")).unwrap();
    assert!(printed.lines().eq(kept.lines()), "run: cargo run -- list --markdown > docs/techniques.md");
}
