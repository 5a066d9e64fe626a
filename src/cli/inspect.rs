//! `shadowlab inspect`

use std::path::PathBuf;

use super::terminal;
use crate::Result;
use crate::number::{grouped, short};
use crate::scene::{AlphaUse, Inspection};

/// Report what was read from a model, and what would trouble a shadow volume
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shadowlab inspect model.obj")]
pub struct Inspect {
    /// An OBJ, glTF, GLB, PLY or STL file
    model: PathBuf,
    /// What the alpha of a colour texture does
    #[arg(long, value_enum, default_value_t, ignore_case = true, value_name = "USE")]
    alpha: AlphaUse,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self) -> Result<()> {
        let model = Inspection::of(&self.model, self.alpha)?;
        model.warnings.iter().for_each(|warning| terminal::say("warning", warning));
        terminal::print(if self.json { terminal::json(&model)? } else { describe(&model) })
    }
}

fn describe(model: &Inspection) -> String {
    let count = |count: usize| grouped(count as u64);
    let rounded = |value: f64| short(value, 7);
    let point = |point: [f64; 3]| point.map(rounded).join(", ");
    let read = [
        ("triangles", format!("{} from {} faces", count(model.triangles), count(model.faces))),
        ("vertices", format!("{}, or {} once welded", count(model.vertices), count(model.welded_vertices))),
        ("normals", count(model.normals)),
        ("texture coordinates", count(model.texture_coordinates)),
        ("vertex colours", count(model.colored_vertices)),
        ("materials", format!("{}, {} with a texture", count(model.materials), count(model.textured_materials))),
        ("glass materials", count(model.glass_materials)),
        ("lines and points", count(model.lines_and_points)),
        ("area", rounded(model.area)),
        ("bounds", format!("({}) to ({})", point(model.min), point(model.max))),
    ];
    let troubles = [
        ("open edges", model.open_edges, "a volume leaks unless they are extruded too"),
        ("non-manifold edges", model.non_manifold_edges, "three faces or more meet, so they cannot simply be paired"),
        ("miswound edges", model.miswound_edges, "two faces disagree about which side is out"),
        ("degenerate triangles", model.degenerate_triangles, "they repeat a corner, and are dropped"),
        ("cut-out materials", model.cut_out_materials, "a shadow volume ignores the alpha test; use a shadow map"),
    ];
    let verdict = if troubles.iter().all(|trouble| trouble.1 == 0) {
        "The model is closed and consistently wound, as a textbook shadow volume needs."
    } else {
        "A textbook shadow volume needs a closed, consistently wound mesh. The volumes here handle these edges."
    };
    let troubles = troubles.map(|(name, found, why)| match found {
        0 => (name, count(found)),
        _ => (name, format!("{}: {why}", count(found))),
    });
    let rows: Vec<_> = read.into_iter().chain(troubles).map(|(name, value)| vec![name.to_owned(), value]).collect();
    format!("{}\n{verdict}", terminal::table(&rows, 2))
}
