//! Limits on the size of inputs. Each limit lies well above real use, and is checked before anything is allocated.

use crate::number::grouped;
use crate::{Error, Result};

/// The largest allowed count of something.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub max: u64,
    /// What is counted, in the plural.
    unit: &'static str,
    remedy: &'static str,
}

const fn limit(max: u64, unit: &'static str, remedy: &'static str) -> Limit {
    Limit { max, unit, remedy }
}

pub const TRIANGLES: Limit = limit(20_000_000, "triangles in a model", "decimate the model");
pub const VERTICES: Limit = limit(3 * TRIANGLES.max, "vertices in a model", "decimate the model");
pub const FACE_CORNERS: Limit = limit(10_000, "corners on a face", "triangulate the model when exporting it");
pub const MODEL_BYTES: Limit = limit(4 << 30, "bytes in a model file", "decimate the model");
pub const DOCUMENT_BYTES: Limit = limit(16 << 20, "bytes in a TOML file", "put the geometry in a model file");
pub const SHADER_BYTES: Limit = limit(256 << 10, "bytes in a shader", "give the GLSL file of a shadow test");
pub const SCENE_TRIANGLES: Limit = limit(200_000_000, "triangles in a scene", "use fewer or simpler objects");
pub const OBJECTS: Limit = limit(100_000, "objects", "join some into one model");
pub const NODES: Limit = limit(1_000_000, "nodes in a model", "join some of its objects");
pub const NODE_DEPTH: Limit = limit(1000, "levels of nodes in a model", "flatten its hierarchy");
pub const MORPH_TARGETS: Limit = limit(256, "morph targets with a weight", "apply them when exporting");
pub const INSTANCES: Limit = limit(200_000, "meshes placed in a scene", "join some into one mesh");
pub const KEYFRAMES: Limit = limit(10_000_000, "keyframes in a model", "export it with fewer, or with no animation");
pub const LIGHTS: Limit = limit(64, "lights", "for an area light, use one light with `radius` and `samples`");
pub const SAMPLES: Limit = limit(1024, "samples of a light", "use fewer");
pub const PICTURE_SIDE: Limit = limit(16_384, "pixels along a picture's side", "ask for a smaller size");
pub const TEXTURE_SIDE: Limit = limit(16_384, "texels along a texture's side", "scale the image down");
pub const MAP_SIDE: Limit = limit(16_384, "texels along a shadow map's side", "ask for a smaller size");
pub const TEXTURE_BYTES: Limit =
    limit(4 << 30, "bytes in one texture", "use a smaller size, or fewer splits or samples");
pub const KERNEL: Limit = limit(63, "texels across a filter kernel", "use a smaller kernel on a smaller map");

/// The largest magnitude of a number in a file. Products of a few such numbers are still finite.
pub const LARGEST_NUMBER: f64 = 1e30;
/// The maximum distance from the origin, and the inverse of the minimum size of an object. The squares of
/// lengths in this range fit single precision.
pub const REACH: f64 = 1e15;

impl Limit {
    /// Refuses a count past the limit, with a message that gives both and the remedy.
    pub fn check(self, count: impl TryInto<u64>) -> Result<()> {
        let count = count.try_into().unwrap_or(u64::MAX);
        if count <= self.max {
            return Ok(());
        }
        let Self { max, unit, remedy } = self;
        Err(Error::Invalid(format!("{} {unit} is past the limit of {}; {remedy}", grouped(count), grouped(max))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_itself_passes_and_one_more_is_refused() {
        assert!(TRIANGLES.check(20_000_000).is_ok());
        assert_eq!(
            TRIANGLES.check(20_000_001).unwrap_err().to_string(),
            "20,000,001 triangles in a model is past the limit of 20,000,000; decimate the model"
        );
    }
}
