//! `shadowlab starter`

use super::terminal;
use crate::Result;
use crate::frame::user_shader::{starter, starter_names};

/// Print a shadow test in GLSL, to start your own from
#[derive(clap::Args)]
#[command(after_help = "Example:
  shadowlab starter > mine.glsl
  shadowlab view soft -t textbook:shader=mine.glsl")]
pub struct StarterCommand {
    /// `shadow` works as it is; the others are the exercises of `shadowlab lesson beyond`
    #[arg(default_value = starter_names()[0], value_parser = starter_names(), ignore_case = true)]
    name: String,
}

impl StarterCommand {
    pub fn run(self) -> Result<()> {
        terminal::print(starter(&self.name)?)
    }
}
