//! Mesa accepts GLSL that other drivers reject, so the shader variants also go through glslang, the reference compiler.
//!
//! The variants are collected by running the program with `MESA_SHADER_DUMP_PATH`, under which Mesa writes out every
//! shader that it is given.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use shadowlab::Spec;

use crate::support::*;

/// Options that select shader variants which the defaults do not.
const OPTIONS: &[&str] = &[
    "zfail:silhouette=geometry",
    "zfail:silhouette=vertex",
    "zfail:silhouette=texture,open-meshes=off",
    "zfail:as-printed=facing",
    "parity:silhouette=geometry",
    "zfail:stencil=blend,shade=darken,depth-bounds=on",
    "cc-volumes:clamp=discrete,silhouette=geometry",
    "zpass:near-cap=on",
    "planar:clip=off",
    "textbook:filter=pcf,size=64",
    "projective:divide=vertex",
    "object-id:ids=convex,jitter=off",
    "dual-texture:as-printed=on",
    "map:point=paraboloid,size=64",
    "map:source=color,size=64,as-printed=on",
    "map:depth=8,normal-offset=1,constant=0.01,size=64",
    "map:size=64,filter=bilinear-depth",
    "map:size=64,filter=pcf",
    "map:size=64,filter=pcf-bilinear",
    "map:size=64,filter=jitter",
    "map:size=64,filter=footprint",
    "map:size=64,filter=vsm",
    "map:size=64,filter=poisson,contact=on",
    "map:size=64,filter=vogel",
    "map:size=64,filter=tent",
    "map:size=64,filter=esm",
    "map:size=64,filter=msm",
    "map:size=64,filter=vssm",
    "pssm:size=64,filter=vssm,distance=20",
    "textbook:size=64,shader=builtin:shadow",
    "textbook:size=64,shader=builtin:test",
    "textbook:size=64,shader=builtin:bias",
    "textbook:size=64,shader=builtin:pcf",
    "textbook:size=64,shader=builtin:pcss",
    "pssm:blend=0.1,size=64",
    "pssm:splits=8,filter=evsm,size=64",
    "pssm:filter=pcss,size=64",
    "adaptive:filter=nearest,size=64",
];

/// The views whose shaders include the technique's own map look-up or shadow test.
const LOOKUP_VIEWS: &[&str] = &["map-depth", "density", "section", "observer", "clip-space"];
/// One spec for each kind of look-up.
const LOOKUPS: &[&str] = &[
    "map:size=64,filter=vsm",
    "map:size=64,source=color",
    "logarithmic:size=64",
    "pssm:size=64",
    "adaptive:size=64",
    "queried-virtual:size=64",
    "id-depth:size=64",
    "projective:size=64",
    "textbook:size=64",
    "cube-map:size=64",
];

/// The distinct shaders of several runs, each with glslang's name for its stage.
#[derive(Default)]
struct Variants(BTreeSet<(&'static str, String)>);

impl Variants {
    /// Adds the shaders of one `render` command.
    fn collect(&mut self, scene: &str, spec: &str, view: &str, flags: &[&str]) {
        let (folder, dump) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        fs::write(folder.path().join("scene.toml"), scene).unwrap();
        let mut command = shadowlab();
        command.args(["render", "scene.toml", "-t", spec, "--show", view, "--size", "96x54", "-o", "out.png"]);
        let output =
            command.args(flags).current_dir(&folder).env("MESA_SHADER_DUMP_PATH", dump.path()).output().unwrap();
        assert!(output.status.success(), "{spec}, {view}: {}", String::from_utf8_lossy(&output.stderr));
        let shaders = files(dump.path());
        assert!(!shaders.is_empty(), "{spec}, {view}: the driver dumped no shaders; is it Mesa?");
        for path in shaders {
            let stage = match &path.file_name().unwrap().to_str().unwrap()[..2] {
                "VS" => "vert",
                "GS" => "geom",
                "FS" => "frag",
                other => panic!("{spec}, {view}: a shader of the unknown stage {other}"),
            };
            self.0.insert((stage, fs::read_to_string(path).unwrap()));
        }
    }

    /// The files of `glsl/` that no variant includes. A file is recognised by its fingerprints that no other file has.
    fn unused_files(&self) -> Vec<PathBuf> {
        let paths = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl"));
        let texts: Vec<String> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        let prints: Vec<BTreeSet<_>> = texts.iter().map(|text| fingerprints(text).collect()).collect();
        let compiled: BTreeSet<_> = self.0.iter().flat_map(|(_, text)| fingerprints(text)).collect();
        let is_used = |file: &BTreeSet<_>| {
            file.intersection(&compiled).any(|print| prints.iter().filter(|other| other.contains(print)).count() == 1)
        };
        paths.into_iter().zip(&prints).filter(|(_, file)| !is_used(file)).map(|(path, _)| path).collect()
    }

    fn validate(&self) {
        let folder = tempfile::tempdir().unwrap();
        let validate = |paths: &[PathBuf]| Command::new("glslangValidator").args(paths).output().unwrap();
        let write = |(index, (stage, text)): (usize, &(&str, String))| {
            let path = folder.path().join(format!("{index}.{stage}"));
            fs::write(&path, text).unwrap();
            path
        };
        let paths: Vec<PathBuf> = self.0.iter().enumerate().map(write).collect();
        // glslang is slow to start, so it gets one file at a time only to find the invalid one.
        if !validate(&paths).status.success() {
            for (path, (_, text)) in paths.chunks(1).zip(&self.0) {
                let output = validate(path);
                assert!(output.status.success(), "{}\n{text}", String::from_utf8_lossy(&output.stdout));
            }
            panic!("glslang rejects the shaders together, but accepts each alone");
        }
    }
}

/// Each line of a shader, and each pair of adjacent lines.
fn fingerprints(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    text.lines().map(|line| (line, None)).chain(text.lines().zip(text.lines().skip(1).map(Some)))
}

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
#[ignore = "needs Mesa and glslangValidator"]
fn the_shaders_of_every_technique_mask_and_view_are_valid_glsl() {
    let cut_out = "[[object]]\nshape = 'sphere'\ntranslate = [0, 1, 0]\ntexture = 'builtin:fence'\n";
    let scene = |camera: &str, second_light: &str| {
        [camera, SPOT, "image = 'builtin:window'\n", second_light, FLOOR, "casts = false\n", cut_out, THINGS].concat()
    };
    let (usual, omnidirectional) = (scene(CAMERA, SUN), scene(CAMERA, POINT));
    let small = |spec: Spec| format!("{spec}:size=64").parse().unwrap_or(spec).to_string();
    let specs: Vec<String> = Spec::all()
        .filter(|spec| spec.name() != "cube-map")
        .map(small)
        .chain(OPTIONS.iter().map(|spec| spec.to_string()))
        .collect();

    let mut variants = Variants::default();
    for view in ["final", "mask"] {
        let mut collect = |scene: &str, spec: &str, flags: &[&str]| variants.collect(scene, spec, view, flags);
        specs.iter().for_each(|spec| collect(&usual, spec, &[]));
        for spec in ["texgen:size=64", "dual-texture:size=64"] {
            collect(&usual, spec, &["--profile", "core"]);
        }
        for spec in ["map:point=paraboloid,size=64", "cube-map:size=64", "cube-map:size=64,passes=one,filter=pcf"] {
            collect(&omnidirectional, spec, &["--light", "1"]);
        }
        collect(&usual, "irregular", &["--msaa", "4"]);
        collect(&scene(ORTHOGRAPHIC, SUN), "split-plane:stencil=blend", &["--msaa", "4", "--without", "depth-clamp"]);
    }

    variants.collect(&[CAMERA, SUN, "radius = 0.1\nsamples = 4\n", FLOOR].concat(), "none", "final", &[]);

    let models = tempfile::tempdir().unwrap();
    let pane = "mtllib a.mtl\nusemtl glass\nv 0 0 2 1 0 0\nv 2 0 2\nv 0 2 2\nvt 1 1\nf 1/1 2 3\n";
    fs::write(models.path().join("a.obj"), pane).unwrap();
    fs::write(models.path().join("a.mtl"), "newmtl glass\nd 0.5\n").unwrap();
    let glass =
        format!("[[object]]\nmesh = '{}'\ntexture = 'builtin:checker'\n", models.path().join("a.obj").display());
    for spec in ["volume", "textbook:size=64"] {
        variants.collect(&format!("sky = 0.3\n{usual}{glass}"), spec, "final", &[]);
    }

    let list: Value = serde_json::from_slice(&shadowlab().args(["list", "--json"]).output().unwrap().stdout).unwrap();
    let views = list["views"].as_array().unwrap().iter().map(|view| view["name"].as_str().unwrap());
    for view in views {
        let spec = if ["samples", "tests"].contains(&view) { "irregular" } else { "hybrid:size=64" };
        variants.collect(&usual, spec, view, &[]);
    }
    for view in LOOKUP_VIEWS {
        LOOKUPS.iter().for_each(|spec| variants.collect(&usual, spec, view, &[]));
        variants.collect(&omnidirectional, "map:point=paraboloid,size=64", view, &["--light", "1"]);
    }
    assert_eq!(variants.unused_files(), [] as [PathBuf; 0], "add a spec that uses these files");
    variants.validate();
}
