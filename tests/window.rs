//! The program in a real window, on a private X server, driven by the keyboard and the mouse.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

const SCENE: &str = "
camera = { position = [0, 4, 9], target = [0, 0, 0] }
light = [{ kind = 'point', position = [3, 9, 0] }]
object = [{ shape = 'plane', scale = 9 }, { shape = 'box', translate = [0, 2, 0] }]
";

/// A child process that is killed when the test ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// The program with no display, in a folder.
fn shadowlab(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shadowlab"));
    command.args(arguments.split_whitespace()).current_dir(folder).env("XDG_CONFIG_HOME", folder.join("config"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        match found() {
            Some(value) => return value,
            None => assert!(Instant::now() < deadline, "gave up waiting for {what}"),
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}

struct Desktop {
    display: String,
    folder: TempDir,
    _server: Process,
}

impl Desktop {
    fn new() -> Self {
        let (folder, mut server) = (tempfile::tempdir().unwrap(), Command::new("Xvfb"));
        server.args(["-displayfd", "1", "-screen", "0", "2000x1400x24", "-nolisten", "tcp", "-noreset"]);
        let server = server.arg("-fbdir").arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) = (Process(server.expect("Xvfb is installed")), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        std::fs::write(folder.path().join("box.toml"), SCENE).unwrap();
        Self { display: format!(":{}", number.trim()), folder, _server: server }
    }

    fn shadowlab(&self, arguments: &str) -> Command {
        let mut command = shadowlab(self.folder.path(), arguments);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is installed").stdout).unwrap().trim().to_owned()
    }

    /// Whether the screen has the lower half of a picture on it, pixel for pixel. The light's handle is in the upper.
    fn shows(&self, picture: &image::RgbImage) -> bool {
        // The server keeps its screen in this file, as blue, green, red and padding, with the last row at the end.
        let file = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let screen = file[file.len() - 4 * 2000 * 1400..].as_chunks::<4>().0;
        let lower: Vec<_> = picture.enumerate_pixels().filter(|(_, y, _)| *y >= picture.height() / 2).collect();
        (0..2000 * 200).any(|corner| {
            lower.iter().all(|&(x, y, &image::Rgb([r, g, b]))| {
                screen[corner + 2000 * y as usize + x as usize][..3] == [b, g, r]
            })
        })
    }

    fn open(&self, arguments: &str) -> Window<'_> {
        let program = Process(self.shadowlab(arguments).spawn().unwrap());
        // The title says what is shown only once a frame has been drawn.
        let id =
            wait_for("the window", || self.xdotool("search --name -- -.shadowlab").lines().next().map(String::from));
        self.xdotool(&format!("windowfocus --sync {id}"));
        Window { desktop: self, id, program }
    }
}

struct Window<'a> {
    desktop: &'a Desktop,
    id: String,
    program: Process,
}

impl Window<'_> {
    fn wait_for_title(&self, part: &str) {
        wait_for(part, || self.desktop.xdotool(&format!("getwindowname {}", self.id)).contains(part).then_some(()));
    }

    fn press(&self, keys: &str, title: &str) {
        self.desktop.xdotool(&format!("key {keys}"));
        self.wait_for_title(title);
    }

    /// Waits until all input so far has been drawn, by changing the view and back and watching the title.
    fn catch_up(&self) {
        self.press("v", "| mask");
        self.press("shift+v", "| final");
    }

    /// Accepts the name that the prompt offers.
    fn save(&self, keys: &str, name: &str) -> Vec<u8> {
        self.catch_up();
        self.desktop.xdotool(&format!("key {keys}"));
        wait_for(name, || {
            self.desktop.xdotool("key Return");
            std::fs::read(self.desktop.folder.path().join(name)).ok()
        })
    }

    fn quit(mut self) {
        self.desktop.xdotool("key ctrl+q");
        assert!(wait_for("the exit", || self.program.0.try_wait().unwrap()).success());
    }
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_shows_what_render_draws_in_either_profile() {
    for profile in ["compat", "core"] {
        let desktop = Desktop::new();
        let flags = format!("box.toml -t zfail --size 560x320 --profile {profile}");
        assert!(
            shadowlab(desktop.folder.path(), &format!("render {flags} --msaa 4 -o drawn.png"))
                .status()
                .unwrap()
                .success()
        );
        let drawn = std::fs::read(desktop.folder.path().join("drawn.png")).unwrap();
        let (window, picture) = (desktop.open(&flags), image::load_from_memory(&drawn).unwrap().to_rgb8());
        wait_for("the picture on the screen", || desktop.shows(&picture).then_some(()));
        assert!(window.save("ctrl+s", "box-zfail.png") == drawn, "{profile}");
        window.quit();
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_mouse_orbits_and_the_scene_is_saved_beside_the_old_one() {
    let desktop = Desktop::new();
    let window = desktop.open("view box.toml --size 560x320");
    for step in ["mousemove --window ID 600 300", "mousedown 1", "mousemove --window ID 700 300", "mouseup 1"] {
        desktop.xdotool(&step.replace("ID", &window.id));
        window.catch_up();
    }
    let saved: toml::Table = text(&window.save("ctrl+shift+s", "box-2.toml")).parse().unwrap();
    assert!(saved["camera"]["position"][0].as_float().unwrap() < -1.0, "{saved}");
    window.quit();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_survives_being_resized_and_hidden() {
    let desktop = Desktop::new();
    let window = desktop.open("box.toml -t none --size 560x320");
    for change in ["windowsize ID 30 20", "windowunmap --sync ID", "windowmap --sync ID", "windowsize ID 992 530"] {
        desktop.xdotool(&change.replace("ID", &window.id));
    }
    desktop.xdotool(&format!("windowfocus --sync {}", window.id));
    let picture = image::load_from_memory(&window.save("ctrl+s", "box-none.png")).unwrap();
    assert!(picture.width() > 560 && picture.height() == 420, "{}x{}", picture.width(), picture.height());
    window.quit();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_arrows_follow_a_lesson_and_an_edit_wakes_the_window() {
    let desktop = Desktop::new();
    let step =
        |slide: &str| format!("[[step]]\nslide = '{slide}'\ntext = ''\nscene = 'box.toml'\ntechnique = 'none'\n");
    let write = |second: &str| {
        std::fs::write(desktop.folder.path().join("mine.toml"), format!("title = 'T'\n{}{}", step("One"), step(second)))
    };
    write("Two").unwrap();
    let window = desktop.open("lesson mine.toml");
    window.press("Right", "2/2 Two");
    write("Second").unwrap();
    window.wait_for_title("2/2 Second");
    window.press("Left", "1/2 One");
    window.quit();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_orbit_is_timed_at_the_displays_scale() {
    let desktop = Desktop::new();
    let mut command = desktop.shadowlab("view box.toml --size 400x320 --frames 3");
    let Output { status, stdout, .. } = command.env("WINIT_X11_SCALE_FACTOR", "2").output().unwrap();
    assert!(
        status.success() && text(&stdout).contains("800x640") && text(&stdout).contains("over 3"),
        "{}",
        text(&stdout)
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_wayland_socket_that_is_gone_gives_way_to_x11() {
    let desktop = Desktop::new();
    let mut command = desktop.shadowlab("view box.toml --size 400x320 --frames 2");
    let output = command.env("WAYLAND_DISPLAY", desktop.folder.path().join("gone")).output().unwrap();
    assert!(output.status.success() && text(&output.stdout).contains("over 2"), "{}", text(&output.stderr));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn an_invalid_flag_is_refused_at_start_up() {
    let desktop = Desktop::new();
    let Output { status, stderr, .. } = desktop.shadowlab("view box.toml --light 3").output().unwrap();
    assert!(status.code() == Some(1) && text(&stderr).contains("there is no light 3"), "{}", text(&stderr));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_keys_answer_and_the_window_closes_during_a_frame_of_many_minutes() {
    let desktop = Desktop::new();
    let scene = SCENE.replace("position = [3, 9, 0]", "position = [3, 9, 0], radius = 1, samples = 1024");
    std::fs::write(desktop.folder.path().join("box.toml"), scene).unwrap();
    let window = desktop.open("box.toml -t map:filter=pcf,kernel=63");
    window.catch_up();
    window.quit();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_opens_at_its_last_size_unless_given_one() {
    let desktop = Desktop::new();
    let size_after = |arguments: &str| {
        let window = desktop.open(arguments);
        let size = desktop.xdotool(&format!("getwindowgeometry {}", window.id));
        desktop.xdotool(&format!("windowsize --sync {} 900 500", window.id));
        window.catch_up();
        window.quit();
        size
    };
    assert!(!size_after("box.toml -t none").contains("900x500"));
    assert!(!size_after("box.toml -t none --size 560x320").contains("900x500"));
    assert!(size_after("box.toml -t none").contains("900x500"));
}

#[test]
fn with_no_display_the_bare_command_renders_and_view_points_to_render() {
    let folder = tempfile::tempdir().unwrap();
    let refused = shadowlab(folder.path(), "view").output().unwrap();
    assert!(refused.status.code() == Some(1) && text(&refused.stderr).contains("shadowlab render"));
    assert!(!folder.path().join("shadowlab.png").exists());

    let rendered = shadowlab(folder.path(), "--size 160x90").output().unwrap();
    assert!(rendered.status.success() && text(&rendered.stdout).contains("shadowlab.png"));
    assert_eq!(image::image_dimensions(folder.path().join("shadowlab.png")).unwrap(), (160, 90));
}

#[test]
fn a_mistyped_command_gets_the_right_one() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, code, remedy) in [
        ("rendr room -o out.png", 2, "`shadowlab render`"),
        ("lessons", 2, "`shadowlab lesson`"),
        ("cis781", 2, "`shadowlab lesson cis781`"),
        ("cortyard", 1, "`courtyard`"),
    ] {
        let Output { status, stderr, .. } = shadowlab(folder.path(), arguments).output().unwrap();
        assert!(status.code() == Some(code) && text(&stderr).contains(remedy), "{arguments}: {}", text(&stderr));
    }
}
