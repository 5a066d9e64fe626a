//! Every view, checked against the shadows that it explains.

use clap::ValueEnum;
use shadowlab::{Error, Picture, Profile, Renderer, Scene, Shot, Spec, View};

type Pixel = [u8; 4];

const SPOT: &str = "kind = 'spot'\nposition = [-3, 10, -2]\ndirection = [3, -10, 2]\nangle = 50";
const SUN: &str = "kind = 'directional'\ndirection = [3, -10, 2]";
const PERSPECTIVE: &str = "fov = 45";

/// Two plates over a floor. Their shadows overlap in the middle of the picture.
fn plates(lens: &str, light: &str, scale: f64) -> Scene {
    plates_at([[-1.0, 1.5, -0.3], [-0.2, 2.5, -0.5]], lens, light, scale)
}

/// The plates where neither they nor their shadows are in the middle of the picture.
fn moved_plates(lens: &str, light: &str) -> Scene {
    plates_at([[3.0, 0.5, 3.0], [-4.0, 3.0, 2.0]], lens, light, 1.0)
}

fn plates_at([first, second]: [[f64; 3]; 2], lens: &str, light: &str, scale: f64) -> Scene {
    let sized = |vector: [f64; 3]| format!("{:?}", vector.map(|length| length * scale));
    let plate = |at: [f64; 3]| {
        format!("[[object]]\nshape = 'box'\nscale = {}\ntranslate = {}\n", sized([1.0, 0.05, 0.7]), sized(at))
    };
    let text = format!(
        "[camera]\nposition = {}\ntarget = [0, 0, 0]\n{lens}\n[[light]]\n{light}\n\
         [[object]]\nshape = 'plane'\nscale = {:?}\ncasts = false\n{}{}",
        sized([0.0, 5.0, 9.0]),
        6.0 * scale,
        plate(first),
        plate(second),
    );
    Scene::parse(&text, "plates.toml").unwrap()
}

struct Fixture {
    renderer: Renderer,
    scene: Scene,
    shot: Shot,
}

impl Fixture {
    /// The picture is too small for a legend, so every pixel is of the scene.
    fn new() -> Self {
        let renderer = Renderer::new(Profile::Core).unwrap();
        Self { renderer, scene: plates(PERSPECTIVE, SPOT, 1.0), shot: Shot::sized(240, 160) }
    }

    fn show(&self, spec: &str, view: View) -> Picture {
        let picture = self.renderer.render(&self.scene, &spec.parse().unwrap(), &self.shot.showing(view));
        picture.unwrap_or_else(|error| panic!("{spec}, {view:?}: {error}"))
    }

    fn count(&self, spec: &str, view: View, wanted: impl Fn(Pixel) -> bool) -> usize {
        self.show(spec, view).rgba().iter().filter(|&&pixel| wanted(pixel)).count()
    }

    /// Each pixel of a view, with whether the technique lights it.
    fn with_mask(&self, spec: &str, view: View) -> Vec<(Pixel, bool)> {
        let (picture, mask) = (self.show(spec, view), self.show(spec, View::Mask));
        picture.rgba().iter().zip(mask.rgba()).map(|(&pixel, mask)| (pixel, mask[0] > 127)).collect()
    }
}

/// How far one channel exceeds another.
fn lead(pixel: Pixel, channel: usize, over: usize) -> i32 {
    i32::from(pixel[channel]) - i32::from(pixel[over])
}

fn is_warm(pixel: Pixel) -> bool {
    lead(pixel, 0, 2) > 40 && pixel[1] > pixel[2]
}

fn is_blue(pixel: Pixel) -> bool {
    lead(pixel, 2, 0) > 60 && pixel[1] > pixel[0]
}

fn is_green(pixel: Pixel) -> bool {
    lead(pixel, 1, 0) > 50 && pixel[1] > pixel[2]
}

fn is_red(pixel: Pixel) -> bool {
    lead(pixel, 0, 1) > 120 && lead(pixel, 1, 2).abs() < 12
}

fn is_crimson(pixel: Pixel) -> bool {
    lead(pixel, 0, 1) > 70 && lead(pixel, 2, 1) > 25 && pixel[0] > pixel[2]
}

fn is_purple(pixel: Pixel) -> bool {
    lead(pixel, 2, 1) > 40 && lead(pixel, 0, 1) > 10 && pixel[2] > pixel[0]
}

fn differing(a: &Picture, b: &Picture) -> usize {
    let differ = |(a, b): &(&Pixel, &Pixel)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 24);
    a.rgba().iter().zip(b.rgba()).filter(differ).count()
}

/// Whether a picture has one colour all over.
fn is_blank(picture: &Picture) -> bool {
    picture.rgba().iter().all(|pixel| *pixel == picture.rgba()[0])
}

fn all_views() -> impl Iterator<Item = View> {
    View::value_variants().iter().copied()
}

#[test]
fn errors_are_red_where_shadow_is_missing_and_blue_where_it_is_false() {
    let fixture = Fixture::new();
    let (missing, truth) = (fixture.show("none", View::Error), fixture.show("raytrace", View::Mask));
    let red: Vec<_> = missing.rgba().iter().zip(truth.rgba()).filter(|(pixel, _)| is_red(**pixel)).collect();
    assert!(red.len() > 300 && red.iter().all(|(_, truth)| truth[0] == 0));
    assert!(fixture.count("map:size=64,bias=off,filter=nearest", View::Error, is_blue) > 100);
    assert!(fixture.count("zfail", View::Error, |pixel| is_red(pixel) || is_blue(pixel)) < 5);
}

#[test]
fn depth_runs_from_dark_to_pale_up_the_floor() {
    let picture = Fixture::new().show("zfail", View::Depth);
    let column: Vec<u8> = picture.rgba().chunks(240).rev().map(|row| row[175][0]).collect();
    assert!(column.is_sorted() && column[0] < 40 && column[159] == 255, "{column:?}");
    assert!(column.iter().any(|grey| (100..150).contains(grey)));
}

#[test]
fn counts_are_coloured_exactly_where_there_is_shadow() {
    let fixture = Fixture::new();
    let pixels = fixture.with_mask("zfail", View::Stencil);
    assert!(pixels.iter().all(|&(pixel, lit)| (lead(pixel, 0, 1) > 40) != lit));
    assert!(pixels[160 * 120..].iter().all(|&(pixel, lit)| !lit || lead(pixel, 1, 0) > 30), "0 is green");
    assert!(pixels.iter().filter(|(pixel, _)| is_red(*pixel)).count() > 100, "1 is red");
    let is_two = |pixel: Pixel| is_warm(pixel) && lead(pixel, 1, 2) > 50;
    assert!(is_two(pixels[80 * 240 + 120].0), "both plates shadow the middle");
    assert_eq!(fixture.count("parity", View::Stencil, is_two), 0);
    assert!(differing(&fixture.show("zfail:stencil=blend", View::Stencil), &fixture.show("zfail", View::Stencil)) < 5);
}

#[test]
fn z_pass_counts_below_zero_from_inside_a_volume() {
    let mut fixture = Fixture::new();
    fixture.scene = plates("fov = 45\nnear = 0.5", "kind = 'directional'\ndirection = [0.2, 2.5, 9.5]", 1.0);
    assert!(fixture.count("zpass", View::Stencil, is_blue) > 10_000);
    assert_eq!(fixture.count("zfail", View::Stencil, is_blue), 0);
}

#[test]
fn silhouettes_lie_on_the_casters_and_grow_with_the_picture() {
    let mut fixture = Fixture::new();
    let picture = fixture.show("zfail", View::Silhouette);
    let rows: Vec<usize> = (0..240 * 160).filter(|&i| is_crimson(picture.rgba()[i])).map(|i| i / 240).collect();
    assert!(rows.len() > 150 && rows.iter().all(|row| (25..75).contains(row)), "{rows:?}");
    fixture.shot = Shot::sized(1440, 960);
    assert!(fixture.count("zfail", View::Silhouette, is_crimson) > 9 * rows.len(), "six times as long, and wider");
}

#[test]
fn volumes_show_the_sides_and_caps_that_are_drawn() {
    let fixture = Fixture::new();
    let parts = |spec: &str| [is_warm, is_green].map(|wanted| fixture.count(spec, View::Volumes, wanted) > 200);
    assert_eq!(["zfail", "zfail:caps=off", "zfail:sides=off"].map(parts), [[true, true], [true, false], [false, true]]);
}

#[test]
fn far_caps_land_on_the_far_face_of_clip_space() {
    let mut fixture = Fixture::new();
    fixture.scene = plates(PERSPECTIVE, "kind = 'point'\nposition = [0, 4, 3]", 1.0);
    let purple = |spec: &str| fixture.count(spec, View::ClipSpace, is_purple);
    assert!(purple("zfail:sides=off") > purple("zfail:sides=off,caps=near") + 20);
}

#[test]
fn occluder_and_receiver_depth_agree_on_a_lit_caster_and_differ_in_its_shadow() {
    let (fixture, spec) = (Fixture::new(), "map:filter=nearest");
    let (a, b) = (fixture.with_mask(spec, View::MapDepth), fixture.show(spec, View::LightDistance));
    let held = a.iter().zip(b.rgba()).filter(|((a, _), _)| a[0] == a[2] && a[0] < 255);
    let (lit, dark): (Vec<_>, Vec<_>) = held.partition(|((_, lit), _)| *lit);
    assert!(lit.len() > 200 && lit.iter().all(|((a, _), b)| a[0] >= b[0] && a[0] - b[0] < 30));
    assert!(dark.len() > 200 && dark.iter().all(|((a, _), b)| a[0] <= b[0]));
    assert!(dark.iter().filter(|((a, _), b)| b[0] - a[0] > 30).count() > dark.len() / 2);
}

#[test]
fn green_is_where_the_shadow_test_passes() {
    let fixture = Fixture::new();
    for spec in ["map:filter=nearest", "object-id"] {
        let pixels = fixture.with_mask(spec, View::Unshadowed);
        assert!(pixels.iter().filter(|(pixel, _)| is_green(*pixel)).count() > 500, "{spec}");
        assert!(pixels.iter().all(|&(pixel, lit)| lit || !is_green(pixel)), "{spec}");
    }
}

#[test]
fn density_turns_from_red_to_blue_as_the_map_grows() {
    let fixture = Fixture::new();
    let hues = |spec: &str| [is_warm, is_blue].map(|wanted| fixture.count(spec, View::Density, wanted));
    let ([coarse_warm, coarse_blue], [fine_warm, fine_blue]) = (hues("map:size=16"), hues("map:size=1024"));
    assert!(coarse_warm > 500 && coarse_blue == 0, "{coarse_warm} {coarse_blue}");
    assert!(fine_blue > 500 && fine_warm < 50, "{fine_warm} {fine_blue}");
}

#[test]
fn splits_follow_each_other_away_from_the_eye() {
    let mut fixture = Fixture::new();
    fixture.scene = Scene::load("avenue").unwrap();
    let picture = fixture.show("pssm:splits=2", View::Partitions);
    let mean_row = |wanted: fn(Pixel) -> bool| {
        let rows: Vec<usize> = (0..240 * 160).filter(|&i| wanted(picture.rgba()[i])).map(|i| i / 240).collect();
        assert!(rows.len() > 50);
        rows.iter().sum::<usize>() / rows.len()
    };
    assert!(mean_row(is_blue) > mean_row(is_warm));
    assert_eq!(fixture.count("map", View::Partitions, is_warm), 0);
}

#[test]
fn the_map_holds_the_casters_that_the_light_sees_however_it_is_stored() {
    let fixture = Fixture::new();
    let depth = fixture.show("map", View::LightDepth);
    let held = |picture: &Picture| picture.rgba().iter().map(|pixel| pixel[2] < 235).collect::<Vec<_>>();
    assert!((3000..18_000).contains(&held(&depth).iter().filter(|&&held| held).count()));
    for spec in ["map:source=color", "object-id", "id-depth", "projective"] {
        let other = held(&fixture.show(spec, View::LightDepth));
        assert!(other.iter().zip(held(&depth)).filter(|(a, b)| *a != b).count() < 1500, "{spec}");
    }
}

#[test]
fn the_light_sees_a_caster_where_its_map_has_one() {
    let mut fixture = Fixture::new();
    let text = format!(
        "[camera]\nposition = [0, 5, 9]\ntarget = [0, 0, 0]\n[[light]]\n{SPOT}\n[[object]]\nshape = 'plane'\nscale = 9\n\
         casts = false\n[[object]]\nshape = 'torus'\ncolor = [0, 1, 0]\ntranslate = [0, 1, 0]"
    );
    fixture.scene = Scene::parse(&text, "ring.toml").unwrap();
    let (seen, depth) = (fixture.show("map", View::LightView), fixture.show("map", View::LightDepth));
    let ring: Vec<_> = seen.rgba().iter().zip(depth.rgba()).filter(|(seen, _)| is_green(**seen)).collect();
    assert!(ring.len() > 2000 && ring.iter().filter(|(_, depth)| depth[0] == 255).count() < ring.len() / 20);
    assert!(fixture.count("zfail", View::LightView, is_green) > 50);
}

#[test]
fn edges_follow_the_shadows_boundary() {
    let fixture = Fixture::new();
    let pixels = fixture.with_mask("hybrid", View::Edges);
    assert!(pixels.iter().filter(|(pixel, _)| is_crimson(*pixel)).count() < 1500);
    let coarse = fixture.with_mask("hybrid:size=32", View::Edges);
    let boundary = coarse.windows(2).skip(85 * 240).filter(|pair| pair[0].1 != pair[1].1);
    assert!(
        boundary.clone().filter(|pair| is_crimson(pair[0].0) || is_crimson(pair[1].0)).count() * 10
            > boundary.count() * 9
    );
    assert!([is_red, is_blue].iter().all(|&flag| fixture.count("reconstructed:size=64", View::Edges, flag) > 50));
}

#[test]
fn the_light_sees_lit_and_shadowed_samples_and_a_finer_grid_needs_fewer_tests() {
    let fixture = Fixture::new();
    assert!(fixture.count("irregular", View::Samples, is_warm) > 1000);
    assert!(fixture.count("irregular", View::Samples, is_blue) > 100);
    let is_tinted = |pixel: Pixel| lead(pixel, 0, 2).abs() > 30;
    let [coarse, fine] =
        ["irregular:cells=8", "irregular:cells=128"].map(|spec| fixture.count(spec, View::Tests, is_tinted));
    assert!(fine > 0 && fine < coarse / 2, "{fine} against {coarse}");
}

#[test]
fn a_section_marks_the_counted_crossings_or_the_occluder_depth() {
    let mut fixture = Fixture::new();
    assert!(fixture.count("zpass", View::Section, is_red) > 10, "the middle is inside two volumes");
    assert!(fixture.count("map", View::Section, is_crimson) > 40);
    assert!(fixture.count("zpass", View::Section, is_crimson) < 5);
    fixture.shot.probe = Some([120, 155]);
    assert_eq!(fixture.count("zpass", View::Section, is_red), 0, "no volume is in front of the near floor");
}

#[test]
fn a_section_frames_the_caster_that_it_counts_and_gives_it_its_own_colour() {
    let mut fixture = Fixture::new();
    // The eye is under the box, whose shadow the ray leaves at once.
    let text = "camera = { position = [0, 1.5, 4], target = [0, 0, 0] }
        light = [{ kind = 'point', position = [0, 30, 0] }]
        object = [{ shape = 'plane', scale = 9, casts = false },
            { shape = 'box', scale = [1, 0.4, 0.6], translate = [0, 5, 3.2], color = '#ff00ff' }]";
    fixture.scene = Scene::parse(text, "box.toml").unwrap();
    for spec in ["zpass", "zfail"] {
        assert!(fixture.count(spec, View::Section, |pixel| pixel == [255, 0, 255, 255]) > 50, "{spec}");
    }
}

#[test]
fn a_paraboloid_has_the_rim_of_its_hemisphere() {
    let fixture = Fixture::new();
    assert!(fixture.count("map:point=paraboloid", View::LightDepth, is_warm) > 200);
    assert_eq!(fixture.count("map", View::LightDepth, is_warm), 0);
}

#[test]
fn the_observer_sees_frusta_and_can_walk_around() {
    let mut fixture = Fixture::new();
    assert!(fixture.count("none", View::Observer, is_blue) > 150);
    assert!(fixture.count("map", View::Observer, is_warm) > fixture.count("none", View::Observer, is_warm));
    for view in [View::Observer, View::ClipSpace] {
        let [usual, moved, around] = [0.0, 40.0, 360.0].map(|degrees| {
            fixture.shot.observer[0] = degrees;
            fixture.show("zfail", view)
        });
        assert!(differing(&usual, &moved) > 500 && differing(&usual, &around) == 0);
    }
}

#[test]
fn the_observer_sees_what_a_map_covers_and_each_construction() {
    let mut fixture = Fixture::new();
    let covered = |spec: &str| fixture.count(spec, View::Observer, is_warm);
    assert!(covered("map:focus=off") > 2 * covered("map"));
    assert!(fixture.count("split-plane", View::Observer, is_purple) > 30);
    fixture.scene = plates("fov = 45\nnear = 4", "kind = 'point'\nposition = [-2, 2, -6]", 1.0);
    assert!(fixture.count("zfail", View::Observer, is_crimson) > 20, "the frustum cuts the volumes");
    let caught = |spec: &str| fixture.count(spec, View::Observer, |pixel| is_red(pixel) || is_green(pixel));
    assert!(caught("zp-plus") > caught("zpass") + 100);
}

#[test]
fn sides_show_as_quads_and_the_focus_line_shows_on_the_map() {
    let mut fixture = Fixture::new();
    assert!(fixture.count("zfail", View::Volumes, |pixel| is_warm(pixel) && pixel[2] < 60 && pixel[0] < 200) > 30);
    fixture.scene = Scene::load("avenue").unwrap();
    let is_line = |pixel: Pixel| pixel == [0xe0, 0x2d, 0x2d, 255];
    for view in [View::LightView, View::LightDepth, View::Warp] {
        assert!(fixture.count("tsm", view, is_line) > 5 && fixture.count("lispsm", view, is_line) == 0, "{view}");
    }
}

#[test]
fn figures_are_the_same_at_any_scale() {
    let mut fixture = Fixture::new();
    let cases = [View::Depth, View::Volumes, View::Section, View::Observer, View::ClipSpace, View::LightView];
    let cases = cases
        .map(|view| ("zfail", view))
        .into_iter()
        .chain([View::Section, View::Density, View::Warp].map(|view| ("map", view)));
    for (spec, view) in cases {
        let [usual, small, large] = [1.0, 2_f64.powi(-20), 2_f64.powi(20)].map(|scale| {
            fixture.scene = plates(PERSPECTIVE, SUN, scale);
            fixture.show(spec, view)
        });
        assert!(!is_blank(&usual), "{spec}, {view:?}");
        assert!(differing(&usual, &small) + differing(&usual, &large) < 40, "{spec}, {view:?}");
    }
}

#[test]
fn every_technique_has_every_view_or_names_those_that_do() {
    let mut fixture = Fixture::new();
    fixture.shot = Shot::sized(48, 32);
    for spec in Spec::all() {
        fixture.scene = plates(PERSPECTIVE, if spec.name() == "cube-map" { SPOT } else { SUN }, 1.0);
        let mut pictures: Vec<(View, Picture)> = Vec::new();
        for view in all_views() {
            match fixture.renderer.render(&fixture.scene, &spec, &fixture.shot.showing(view)) {
                Ok(picture) => {
                    assert_eq!((picture.width(), picture.height()), (48, 32));
                    assert_eq!(is_blank(&picture), spec.name() == "none" && view == View::Mask, "{spec}, {view:?}");
                    let same = pictures.iter().find(|(_, other)| *other == picture).map(|(other, _)| other);
                    // In so small a picture, the few pixels that `hybrid` marks may have no volume in front of them.
                    let same = same.filter(|&&other| (spec.name(), other) != ("hybrid", View::Overdraw));
                    assert_eq!(same, None, "{spec}: {view:?} is the same as another view");
                    pictures.push((view, picture));
                }
                Err(Error::Unsupported(message)) => {
                    let other = message.split("try ").nth(1).and_then(|names| names.split(", ").next());
                    let other = other.unwrap_or_else(|| panic!("{spec}, {view:?}: {message}"));
                    assert!(!is_blank(&fixture.show(other, view)), "{other}, {view:?}");
                }
                Err(error) => panic!("{spec}, {view:?}: {error}"),
            }
        }
    }
}

#[test]
fn odd_sizes_cameras_and_probes_still_show_the_scene() {
    let mut fixture = Fixture::new();
    let at_the_eye = "kind = 'point'\nposition = [0, 5, 9]";
    let owner = |view| if [View::Samples, View::Tests].contains(&view) { "irregular" } else { "hybrid" };
    let cases: Vec<_> = all_views().map(|view| (owner(view), view)).chain([("map", View::Section)]).collect();
    for (lens, light) in [("height = 14", SUN), ("fov = 90", at_the_eye), ("far = 1", SPOT)] {
        for [width, height] in [[1, 1], [300, 2], [200, 280]] {
            fixture.shot = Shot::sized(width, height);
            (fixture.shot.probe, fixture.shot.msaa) = (Some([0, 0]), if width == 1 { 2 } else { 1 });
            // A legend alone makes a picture non-blank, so what counts is that the picture follows the plates.
            let [usual, moved] = [plates(lens, light, 1.0), moved_plates(lens, light)].map(|scene| {
                fixture.scene = scene;
                cases.iter().map(|&(spec, view)| fixture.show(spec, view)).collect::<Vec<_>>()
            });
            assert!(usual.iter().all(|picture| (picture.width(), picture.height()) == (width, height)));
            let unchanged: Vec<View> = cases
                .iter()
                .zip(usual.iter().zip(&moved))
                .filter(|(_, (a, b))| a == b)
                .map(|(case, _)| case.1)
                .collect();
            // A sliver may miss the plates, though not their volumes. A light at the eye casts no visible shadow.
            let may_stay = |view: &View| match height {
                ..=2 => *view != View::Volumes,
                // The plates lie beyond a near far plane.
                _ if lens == "far = 1" => {
                    [View::Final, View::Mask, View::Error, View::Samples, View::Tests].contains(view)
                }
                _ => *view == View::Error || (*view == View::Mask && light == at_the_eye),
            };
            assert!(unchanged.iter().all(may_stay), "{lens}, {width}x{height}: {unchanged:?} ignore the plates");
        }
    }
}
