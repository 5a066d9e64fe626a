//! The independent parts of a shadow map, in the order that they act:
//!
//! - [`Focus`] finds what the map must cover, and [fits](fit) layers around it.
//! - [`ShadowProjection`] is the result: where in which layer each point of the world lies.
//! - [`Storage`] draws the casters into a texture.
//! - [`Bias`] keeps surfaces from shadowing themselves.
//! - [`Filter`] turns comparisons into a share of light.

pub mod bias;
pub mod casters;
pub mod filter;
pub mod fit;
pub mod focus;
mod moments;
mod paraboloid;
mod shadow_projection;
pub mod storage;

use std::rc::Rc;

use crate::Result;
use crate::frame::{Frame, MapContent, Shader};
use crate::gl::{Framebuffer, Texture};
use crate::posed::LightSample;
use crate::technique::Spec;
pub use bias::Bias;
pub use filter::Filter;
pub use focus::Focus;
pub use shadow_projection::{Layer, NonLinearProjection, Partition, ShadowProjection};
pub use storage::Storage;

/// The parts, as a spec's options choose them.
pub struct ShadowMapper<'a> {
    pub frame: &'a Frame<'a>,
    pub spec: &'a Spec,
    pub storage: Storage,
    pub bias: Bias,
    pub filter: Filter,
}

/// A map that has been drawn.
pub struct ShadowMap {
    pub texture: Rc<Texture>,
    /// The shadow test that reads it.
    pub test: Shader,
}

impl<'a> ShadowMapper<'a> {
    pub fn choose(frame: &'a Frame<'a>, spec: &'a Spec) -> Result<Self> {
        let filter = Filter::choose(frame, spec)?;
        Ok(Self {
            frame,
            spec,
            storage: Storage::choose(frame, spec, &filter)?,
            bias: Bias::choose(spec, &filter)?,
            filter,
        })
    }

    /// Williams's two passes for every lamp, through the chart that `chart` makes for it.
    pub fn draw(&self, projection: impl Fn(&Focus) -> Result<ShadowProjection>) -> Result<()> {
        for light in self.filter.light_samples(self.frame) {
            let map = self.render(&light, &projection(&self.focus(&light)?)?, 0)?;
            self.frame.light_pass(&light, &map.test)?;
        }
        Ok(())
    }

    pub fn focus(&self, light: &LightSample) -> Result<Focus<'a>> {
        Focus::new(self.frame, self.spec, light, self.filter.reach(light, self.spec))
    }

    /// Draws a chart's layers from a lamp. Maps that must exist at the same time take different slots.
    pub fn render(&self, light: &LightSample, projection: &ShadowProjection, slot: usize) -> Result<ShadowMap> {
        let texture = self.storage.render(self, light, projection, slot)?;
        self.filter.prepare(self.frame.gl, &texture, self.storage.compares);
        let test = self.test(light, projection, &texture, self.storage.compares);
        if self.frame.wants_debug_outputs() {
            // A texture that compares cannot also be asked what it holds, so the views get a plain copy.
            let plain =
                if self.storage.compares { storage::duplicate(self.frame, &texture, slot)? } else { texture.clone() };
            self.filter.prepare(self.frame.gl, &plain, false);
            self.exhibit(projection, &plain, self.storage.stored(), self.test(light, projection, &plain, false));
        }
        Ok(ShadowMap { texture, test })
    }

    fn test(
        &self,
        light: &LightSample,
        projection: &ShadowProjection,
        texture: &Rc<Texture>,
        compares: bool,
    ) -> Shader {
        let test =
            projection.test(texture, self.storage.is_linear(projection), self.bias.slack()).flag("COMPARE", compares);
        test.with(&self.storage.shader()).with(&self.bias.shader(light)).with(&self.filter.shader(light))
    }

    /// Hands a map to the views. Of several for one lamp, the first answers their look-ups.
    pub fn exhibit(&self, projection: &ShadowProjection, texture: &Rc<Texture>, stored: MapContent, lookup: Shader) {
        self.frame.debug_output(|debug| {
            debug.layers.extend(projection.debug(texture, stored));
            debug.lookup.get_or_insert(lookup);
            debug.bias = self.bias.to_string();
        });
    }
}

/// Lets a look-up report what was decided on the screen, for the points that are on it. Each verdict holds the share
/// of light, the layer times 16 plus its level of refinement, A and B.
pub fn deferred(shadow_mask: &Framebuffer, positions: &Framebuffer) -> Shader {
    Shader::default().flag("DEFERRED", true).color_of("shadow_mask", shadow_mask).color_of("positions", positions)
}
