//! The command line that draws what the viewer shows.

use std::path::Path;

use super::Viewer;
use super::save::Saving;
use super::setup::Request;
use crate::render::CommandLine;

impl Viewer {
    /// A scene that no file describes, because it has been moved or is part of a lesson, is saved first.
    pub(super) fn copy_command(&mut self) {
        let request = self.setup.request(self.setup.chosen, self.work.size());
        match self.setup.side().named.as_ref().filter(|(_, framed)| *framed == request.framed) {
            Some((scene, _)) => {
                let command = self.command(scene, &request);
                self.panels.notices.say(format!("Copied: {command}"));
                self.context.copy_text(command);
            }
            None => self.panels.ask_to_save(Saving::SceneForCommand, self.fresh_name(Saving::SceneForCommand)),
        }
    }

    fn command(&self, scene: &Path, Request { spec, shot, .. }: &Request) -> String {
        let scene = std::path::absolute(scene).ok().filter(|file| file.is_file()).unwrap_or_else(|| scene.to_owned());
        let is_pass = self.setup.pass.as_ref().is_some_and(|pass| pass.buffer.is_some());
        let picture = (!is_pass).then(|| self.fresh_name(Saving::Picture));
        let without = &self.work.renderer.context.without;
        CommandLine { scene: &scene, spec, shot, profile: self.profile, without, picture }.line()
    }
}
