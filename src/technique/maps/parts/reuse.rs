//! In a window, a map is drawn again only when it would change.

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::focus::WallMode;
use super::settings::MapSettings;
use super::shadow_projection::ShadowProjection;
use crate::Result;
use crate::frame::Frame;
use crate::gl::Texture;
use crate::posed::LightSample;

/// What was last drawn into a texture.
struct LastDrawn {
    signature: Cell<Option<u64>>,
    /// Held so that no other texture can take the address that this is kept under.
    _texture: Rc<Texture>,
}

/// Calls `draw` to fill a texture, unless that still holds the map with some signature. `draw` is told whether the
/// texture has been filled before.
pub fn unless_kept(
    frame: &Frame,
    texture: &Rc<Texture>,
    signature: impl FnOnce() -> u64,
    draw: impl FnOnce(bool) -> Result<()>,
) -> Result<()> {
    let last = frame
        .cache
        .kept(Rc::as_ptr(texture), || Ok(LastDrawn { signature: None.into(), _texture: texture.clone() }))?;
    let (before, signature) = (last.signature.take(), if frame.may_reuse() { signature() } else { 0 });
    if !frame.may_reuse() || before != Some(signature) {
        draw(before.is_some())?;
    }
    last.signature.set(Some(signature));
    Ok(())
}

/// A number that changes when a map would: with its settings, its casters, or where it puts them.
pub fn signature(frame: &Frame, settings: &MapSettings, light: &LightSample, projection: &ShadowProjection) -> u64 {
    let mut hasher = DefaultHasher::new();
    let how = format!("{settings:?} {:?}", projection.non_linear);
    (how, projection.unwarped_depth, frame.culls, &frame.context.without).hash(&mut hasher);
    let skipped = (settings.focus.walls == WallMode::Skip).then(|| frame.walls(light.position));
    for caster in frame.scene.instances.iter().filter(|each| each.casts || settings.storage.moments.is_some()) {
        caster.casts.hash(&mut hasher);
        skipped.as_ref().map(|walls| walls.of(caster)).hash(&mut hasher);
        Arc::as_ptr(&caster.model).hash(&mut hasher);
        caster.materials.iter().for_each(|material| material.texture.as_ref().map(Arc::as_ptr).hash(&mut hasher));
        for layer in &projection.layers {
            let placed = layer.clip_from_world * caster.world_from_mesh;
            let linear_depth = caster.world_from_mesh.transpose() * layer.linear_depth;
            // Rounded, because moving the eye moves the world's origin and with it the last digits.
            let entries = placed.to_cols_array().into_iter().chain(linear_depth.to_array());
            entries.for_each(|entry| ((entry * 1e7).round() as i64).hash(&mut hasher));
        }
    }
    hasher.finish()
}
