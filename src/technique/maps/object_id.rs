//! Object IDs in place of depths: a surface is lit where the light sees its own number, or none.

use super::ids::{Coding, IdSettings};
use super::parts::ShadowMapper;
use crate::Result;
use crate::frame::{Batch, CullParams, Frame, MapContent, Shader};
use crate::geometry::mesh::{Vertex, convex_pieces};
use crate::gl::Program;
use crate::posed::Instance;
use crate::technique::prelude::*;

pub static OBJECT_ID: Technique = Technique {
    name: "object-id",
    family: Family::Map,
    summary: "Stores which object the light sees, and not how far; no bias, and no self-shadows within an ID.",
    source: "Hourcade and Nicolas 1985; Dietrich 2001",
    views: ViewGroup::OF_MAPS,
    read: read::<ObjectId>,
};

choice!(Ids = "ids", "What gets a number of its own: each object, each convex piece of one, or each triangle." {
    Object = "object", Convex = "convex", Triangle = "triangle",
});

/// Red, green and blue hold this many numbers.
const MAX_IDS: usize = 1 << 24;

/// Each face's piece, counted from 0.
struct Pieces(Vec<u32>);

struct ObjectId {
    ids: Ids,
    settings: IdSettings,
}

impl Algorithm for ObjectId {
    fn read(options: &mut Options) -> Self {
        Self { ids: options.read(Ids::OPTION), settings: IdSettings::read(options) }
    }

    fn draw(&self, frame: &Frame) -> Result<()> {
        let (mapper, ids) = (ShadowMapper::new(frame, &self.settings.map)?, self.ids);
        let instances = &frame.scene.instances;
        let mut first_ids = vec![1];
        instances.iter().for_each(|each| {
            first_ids.push(first_ids[each.index] + if ids == Ids::Object { 1 } else { each.mesh().faces.len() })
        });
        if first_ids[instances.len()] > MAX_IDS {
            let cause = "the scene has more triangles than 24 bits can number";
            return Err(frame.refuse(cause, Advice::option("ids", "object")));
        }
        let pieces = match ids {
            Ids::Object => None,
            _ => Some([
                numbered(frame, ids, frame.scene.casters())?.named("draw_casters()"),
                numbered(frame, ids, instances.iter())?,
            ]),
        };

        for light in frame.light_samples() {
            let projection = mapper.uniform(&light)?;
            let whole;
            let (casters, visible) = match &pieces {
                Some([casters, visible]) => (casters, visible),
                None => {
                    whole = frame
                        .cull(frame.scene.casters(), CullParams::seen_from(light.position))?
                        .named("draw_casters()");
                    (&whole, frame.visible()?)
                }
            };
            let shader = Shader::default().flag("PIECES", pieces.is_some());
            let each =
                |program: &Program, instance: &Instance| program.set("first_id", first_ids[instance.index] as i32);
            let coding = Coding { shader, content: MapContent::Id, casters, visible, each: &each };
            self.settings.shade(&mapper, &light, &projection, &coding)?;
        }
        Ok(())
    }
}

/// Every triangle, with its piece's number where its vertices would have their `facet`.
fn numbered<'a>(frame: &Frame, ids: Ids, instances: impl Iterator<Item = &'a Instance>) -> Result<Batch> {
    Batch::generated(frame.gl, instances, |instance, part, out| {
        let mesh = instance.mesh();
        let pieces =
            (ids == Ids::Convex).then(|| frame.cache.derived(&instance.model, || Ok(Pieces(convex_pieces(mesh)))));
        let pieces = pieces.and_then(Result::ok);
        for face in mesh.parts[part].faces.clone() {
            let facet = pieces.as_ref().map_or(face as f32, |pieces| pieces.0[face] as f32);
            out.extend(mesh.triangles[face].map(|index| Vertex { facet, ..mesh.vertices[index as usize] }));
        }
    })
}
