//! The command line that draws what the viewer shows.

use std::path::Path;

use super::Viewer;
use super::request::Request;
use super::save::SaveKind;
use crate::render::CommandLine;

impl Viewer {
    /// Copies the command to the clipboard. If no file describes the scene, because it was edited or is part of a
    /// lesson, asks the user to save it first.
    pub(super) fn copy_command(&mut self) {
        let request = self.setup.request(self.setup.chosen, self.work.size());
        match self.setup.side().named.as_ref().filter(|(_, framed)| *framed == request.framed) {
            Some((scene, _)) => {
                let command = self.command(scene, &request);
                self.panels.notices.say(format!("Copied: {command}"));
                self.context.copy_text(command);
            }
            None => self.choose_file(Some(SaveKind::SceneForCommand), None),
        }
    }

    fn command(&self, scene: &Path, Request { spec, shot, .. }: &Request) -> String {
        let scene = std::path::absolute(scene).ok().filter(|file| file.is_file()).unwrap_or_else(|| scene.to_owned());
        let picture = (!self.setup.shows_buffer()).then(|| self.unused_name(SaveKind::Picture, Path::new(".")));
        let driver = &self.work.thread.choice;
        CommandLine { scene: &scene, spec, shot, driver, picture }.line()
    }
}
