//! `shadowlab steps`

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::arguments::{DriverFlags, ModelFlags, PictureFlags, parse_spec};
use super::terminal;
use crate::number::short;
use crate::{Pass, Picture, Result, Spec, output};

/// Write each pass's buffers as PNG, and print the outline of its OpenGL calls, and its matrices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shadowlab steps courtyard -t zfail:stencil=two-pass -o passes")]
pub struct StepsCommand {
    /// A scene file, a model or a built-in scene
    scene: PathBuf,
    /// The technique and its options [default: volume, or irregular for cut-outs]
    #[arg(short, long, value_name = "SPEC")]
    technique: Option<String>,
    /// The folder for the pictures and steps.json, which has every call, matrix and shader
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Print every call, and not the outline
    #[arg(long)]
    every_call: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    driver: DriverFlags,
}

#[derive(serde::Serialize)]
struct PassWithImages<'a> {
    #[serde(flatten)]
    pass: &'a Pass,
    images: BTreeMap<&'static str, String>,
}

impl StepsCommand {
    pub fn run(self) -> Result<()> {
        let (spec, scene, shot) =
            (parse_spec(self.technique.as_deref())?, self.model.load_scene(&self.scene)?, self.picture.shot());
        let spec = spec.unwrap_or_else(|| Spec::default_for(&scene));
        let mut images: BTreeMap<usize, BTreeMap<&str, String>> = BTreeMap::new();
        let save = |pass: usize, buffer: &'static str, picture: Picture| {
            let file = format!("{:02}-{buffer}.png", pass + 1);
            picture.save(self.output.join(&file))?;
            images.entry(pass).or_default().insert(buffer, file);
            Ok(())
        };
        let passes = self.driver.with_renderer(|renderer| {
            // A frame that is going to fail does so here, before any file is touched.
            renderer.render(&scene, &spec, &shot)?;
            output::create_folder(&self.output)?;
            renderer.passes(&scene, &spec, &shot, |_| true, save)
        })?;

        let entry = |(index, pass)| PassWithImages { pass, images: images.remove(&index).unwrap_or_default() };
        let entries: Vec<PassWithImages> = passes.iter().enumerate().map(entry).collect();
        output::write_whole(&self.output.join("steps.json"), terminal::json(&entries)?.as_bytes())?;
        terminal::print(
            passes.iter().zip(1..).map(|(pass, number)| describe(number, pass, self.every_call)).collect::<String>(),
        )
    }
}

fn describe(number: usize, pass: &Pass, every_call: bool) -> String {
    let counts: String = pass.worded_counts().map(|count| format!(", {count}")).collect();
    let lines: Vec<&str> =
        if every_call { pass.calls.iter().map(String::as_str).collect() } else { pass.outline().collect() };
    let calls: String = lines.iter().map(|call| format!("    {call}\n")).collect();
    let row = |values: &[f64]| values.iter().map(|&value| format!("{:>12}", short(value, 5))).collect::<String>();
    let inputs = pass.inputs.iter().map(|input| format!("\n    {}\n{}\n", input.name, row(&input.values)));
    let matrices = pass
        .matrices
        .iter()
        .map(|matrix| format!("\n    {}\n{}\n", matrix.name, matrix.rows.map(|values| row(&values)).join("\n")));
    let numbers: String = inputs.chain(matrices).collect();
    format!("{number}. {} ({:.1} ms, GPU {:.1}{counts})\n{calls}{numbers}\n", pass.name, pass.ms, pass.gpu_ms)
}
