//! The outline of a frame's calls: as short as a slide's listing, and still right if it is typed in.
//!
//! Runs of drawing fold into one line each. Then a call that sets state is dropped if the state already has that
//! value, or is set again before anything reads it. That is done over the whole frame, so what one pass puts back and
//! the next sets again shows in neither.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use crate::frame::MATERIAL_TEXTURE;
use crate::gl::{Call, Purpose};

/// The longest line, in characters.
const WIDTH: usize = 100;

#[derive(Debug, Clone, PartialEq)]
pub struct OutlineLine {
    /// Like C, perhaps with a comment; or a comment alone, or the rest of a long call.
    pub text: String,
    /// The indices of the pass's calls that a folded line stands for. It is empty for any other line.
    pub folded: Range<usize>,
}

impl serde::Serialize for OutlineLine {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

/// The outline of each pass of a frame.
pub fn outlines(passes: &[&[Call]]) -> Vec<Vec<OutlineLine>> {
    let mut items: Vec<Item> = passes.iter().enumerate().flat_map(|(pass, calls)| folded(pass, calls)).collect();
    // Dropping a call may leave the one that selected its texture or unit with no reader.
    let mut count = usize::MAX;
    while items.len() < count {
        count = items.len();
        items = without_idle_calls(items);
    }
    let mut outlines = vec![Vec::new(); passes.len()];
    for items in items.chunk_by(|a, b| a.pass == b.pass) {
        let first_restore = items.iter().position(|item| item.calls[0].purpose == Purpose::Restore);
        let lines = items.iter().enumerate().flat_map(|(index, item)| item.lines(Some(index) == first_restore));
        outlines[items[0].pass] = lines.collect();
    }
    outlines
}

/// One call, or a fold.
struct Item<'a> {
    pass: usize,
    calls: &'a [Call],
    /// A fold's line, and where its calls are in the pass.
    fold: Option<(Rc<str>, Range<usize>)>,
}

fn is_draw(call: &Call) -> bool {
    matches!(call.function, "glDrawArrays" | "glDrawElements")
}

/// What a fold leaves in sight, before its line: its program, and the textures that are not a material's, with the
/// sampler of any that is not on the first unit.
fn shown_from_fold(calls: &[Call]) -> Vec<usize> {
    let Some(first_draw) = calls.iter().position(is_draw) else { return Vec::new() };
    let binds_input = |call: &Call| call.function == "glBindTexture" && call.arguments[1] != MATERIAL_TEXTURE;
    let is_shown = |&index: &usize| match calls[index].function {
        "glUseProgram" => true,
        "glActiveTexture" => binds_input(&calls[index + 1]),
        "glUniform1i" => index > 0 && binds_input(&calls[index - 1]) && calls[index].arguments[1] != "0",
        _ => binds_input(&calls[index]),
    };
    (0..first_draw).filter(is_shown).collect()
}

fn folded(pass: usize, calls: &[Call]) -> Vec<Item<'_>> {
    let is_uniform = |call: &Call| call.function.starts_with("glUniform");
    let together = |a: &Call, b: &Call| match (&a.fold, &b.fold) {
        (Some(a), Some(b)) => Rc::ptr_eq(a, b),
        (None, None) => is_uniform(a) && is_uniform(b),
        _ => false,
    };
    let (mut items, mut start) = (Vec::new(), 0);
    for run in calls.chunk_by(together) {
        let line = run[0].fold.clone().or_else(|| is_uniform(&run[0]).then(|| "set_uniforms()".into()));
        let shown = shown_from_fold(run);
        items.extend(shown.into_iter().map(|index| Item { pass, calls: &run[index..=index], fold: None }));
        // A sun's volume has no far cap, so that fold sets uniforms and draws nothing.
        if !line.as_ref().is_some_and(|line| line.starts_with("draw_")) || run.iter().any(is_draw) {
            items.push(Item { pass, calls: run, fold: line.map(|line| (line, start..start + run.len())) });
        }
        start += run.len();
    }
    items
}

/// A piece of OpenGL's state: the function that sets it, and what tells it from others that the function sets.
type StateKey = (&'static str, String);

/// Follows the active texture unit and its textures, on which the meaning of other calls depends.
#[derive(Default)]
struct Bindings {
    unit: String,
    textures: HashMap<(String, String), String>,
}

impl Bindings {
    /// The state that a call sets, if that is all that it does.
    fn key(&mut self, call: &Call) -> Option<StateKey> {
        let (first, unit) = (call.arguments.first()?, self.unit.clone());
        Some(match call.function {
            "glEnable" | "glDisable" if first.starts_with("GL_TEXTURE") => ("glEnable", format!("{first} {unit}")),
            "glEnable" | "glDisable" => ("glEnable", first.clone()),
            "glActiveTexture" => {
                // The first unit is active to begin with.
                self.unit = first.trim_start_matches("GL_TEXTURE0").to_owned();
                (call.function, String::new())
            }
            "glBindTexture" => {
                self.textures.insert((unit.clone(), first.clone()), call.arguments[1].clone());
                (call.function, format!("{first} {unit}"))
            }
            "glTexParameteri" => {
                (call.function, format!("{} {}", self.textures.get(&(unit, first.clone()))?, call.arguments[1]))
            }
            "glBindFramebuffer" if first != "GL_FRAMEBUFFER" => return None,
            "glBindFramebuffer" | "glViewport" | "glUseProgram" | "glClearColor" | "glClearStencil" | "glColorMask"
            | "glDepthMask" | "glDepthFunc" | "glStencilMask" | "glStencilFunc" | "glStencilOp" | "glBlendFunc"
            | "glBlendEquation" | "glCullFace" | "glPolygonOffset" => (call.function, String::new()),
            _ => return None,
        })
    }
}

/// Whether a call depends on a piece of state.
fn reads(call: &Call, (function, which): &StateKey) -> bool {
    let is_of_texture =
        |name: &str| ["glTex", "glCopyTex", "glGenerateMipmap"].iter().any(|start| name.starts_with(start));
    let is_of_unit = call.arguments.first().is_some_and(|first| first.starts_with("GL_TEXTURE"));
    let clears = |bit: &str| call.function == "glClear" && call.arguments[0].contains(bit);
    match *function {
        _ if is_draw(call) => true,
        "glActiveTexture" => call.function != "glActiveTexture" && (is_of_unit || is_of_texture(call.function)),
        "glBindTexture" => is_of_texture(call.function),
        "glUseProgram" => call.function.starts_with("glUniform"),
        "glBindFramebuffer" => {
            let users = ["glClear", "glDrawBuffer", "glReadBuffer", "glReadPixels"];
            let is_rebound = call.function == "glBindFramebuffer" && call.arguments[0] == "GL_FRAMEBUFFER";
            users.contains(&call.function)
                || call.function.starts_with("glCopyTex")
                || (call.function.contains("Framebuffer") && !is_rebound)
        }
        "glClearColor" | "glColorMask" => clears("COLOR"),
        "glDepthMask" => clears("DEPTH"),
        "glClearStencil" => clears("STENCIL"),
        "glStencilMask" | "glStencilFunc" | "glStencilOp" => {
            overwrites(call, function) || (*function == "glStencilMask" && clears("STENCIL"))
        }
        "glEnable" if which == "GL_SCISSOR_TEST" || which == "GL_FRAMEBUFFER_SRGB" => {
            matches!(call.function, "glClear" | "glBlitFramebuffer")
        }
        _ => false,
    }
}

/// Whether a call leaves unknown the state that a function sets, as by changing a part of it.
fn overwrites(call: &Call, function: &str) -> bool {
    match call.function {
        "glStencilOpSeparate" => function == "glStencilOp",
        "glActiveStencilFaceEXT" => function.starts_with("glStencil"),
        "glBindFramebuffer" => function == call.function && call.arguments[0] != "GL_FRAMEBUFFER",
        // This ends the making of a framebuffer, which later frames skip, so they must bind it themselves.
        "glReadBuffer" => function == "glBindFramebuffer",
        _ => false,
    }
}

/// Dead-store elimination.
fn without_idle_calls(items: Vec<Item>) -> Vec<Item> {
    let mut kept = vec![true; items.len()];
    let mut bindings = Bindings::default();
    // The call that gave each piece of state its value when it was last read, and the item that has set it since.
    let mut in_force = HashMap::from([(("glActiveTexture", String::new()), "glActiveTexture(GL_TEXTURE0)".to_owned())]);
    let mut unread: HashMap<StateKey, usize> = HashMap::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && items[index - 1].pass != item.pass {
            // Each pass names the textures that it uses.
            in_force.retain(|(function, _), _| *function != "glBindTexture");
        }
        // A fold that draws reads everything, so one of its draws can speak for it.
        let readers = item.calls.iter().position(is_draw).map_or(item.calls, |draw| &item.calls[draw..=draw]);
        unread.retain(|key, &mut setter| {
            let set = &items[setter].calls[0];
            let is_read = set.purpose != Purpose::Default && readers.iter().any(|call| reads(call, key));
            if is_read {
                in_force.insert(key.clone(), set.to_string());
            }
            !is_read
        });
        for call in item.calls {
            in_force.retain(|(function, _), _| !overwrites(call, function));
            let Some(key) = bindings.key(call) else { continue };
            if item.fold.is_some() {
                // Whoever types the outline may write the fold another way.
                in_force.remove(&key);
                continue;
            }
            unread.remove(&key).into_iter().for_each(|setter| kept[setter] = false);
            if in_force.get(&key) == Some(&call.to_string()) {
                kept[index] = false;
            } else {
                unread.insert(key, index);
            }
        }
    }
    items.into_iter().zip(kept).filter_map(|(item, kept)| kept.then_some(item)).collect()
}

impl Item<'_> {
    fn lines(&self, starts_restoring: bool) -> Vec<OutlineLine> {
        let (call, plain) = (&self.calls[0], |text: String| OutlineLine { text, folded: 0..0 });
        let mut lines = match &self.fold {
            Some((line, calls)) => vec![OutlineLine { text: line.to_string(), folded: calls.clone() }],
            None => wrapped(call).into_iter().map(plain).collect(),
        };
        let why = call.why.or(starts_restoring.then_some("put the state back"));
        // A fold's comment goes with its own line, and not with a call that it leaves in sight.
        match why.filter(|_| self.fold.is_some() || call.fold.is_none()) {
            Some(why) if lines[0].text.len() + why.len() + 5 <= WIDTH => lines[0].text += &format!("  // {why}"),
            Some(why) => lines.insert(0, plain(format!("// {why}"))),
            None => {}
        }
        lines
    }
}

/// A call's text, broken after a comma wherever it would be too long.
fn wrapped(call: &Call) -> Vec<String> {
    let mut shown = call.clone();
    if let Some((name, last)) = call.array_name.zip(shown.arguments.last_mut()) {
        *last = name.to_owned();
    }
    let mut lines = vec![String::new()];
    for part in shown.to_string().split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if line.len() + part.len() <= WIDTH => *line += part,
            _ => lines.push(format!("    {part}")),
        }
    }
    lines.into_iter().map(|line| line.trim_end().to_owned()).collect()
}
