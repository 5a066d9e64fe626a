//! The options that all volumes share, and what they come to on this driver.

use glam::DVec4;

use crate::Result;
use crate::frame::Frame;
use crate::geometry::projection;
use crate::geometry::silhouette::Rule;
use crate::gl::Feature;
use crate::technique::Spec;
use crate::technique::option::{Choice, Opt, choice};

choice!(pub Silhouette = "silhouette", "Who finds the edges to extrude: the CPU; a geometry shader on adjacency; a vertex shader on degenerate quads; passes through float textures; or nobody, with a volume for every triangle." {
    Cpu = "cpu", Geometry = "geometry", Vertex = "vertex", Texture = "texture", PerTriangle = "per-triangle",
});
choice!(pub Stencil = "stencil", "How front and back faces are counted: glStencilOpSeparate; two passes with face culling (old school); glActiveStencilFaceEXT (new school); or blending into a colour buffer." {
    Separate = "separate", TwoPass = "two-pass", TwoSideExt = "two-side-ext", Blend = "blend",
});
choice!(pub Far = "far", "The far plane: at infinity (P-inf); clamping depth, which also serves orthographic cameras; or finite, which clips the volumes open." {
    Infinite = "infinite", Clamp = "clamp", Finite = "finite",
});
choice!(pub Shade = "shade", "Add each light where the count is zero, or light everything and lay a dark quad over the rest." {
    Relight = "relight", Darken = "darken",
});
choice!(pub AsPrinted = "as-printed", "Runs a slide with its misprint: the z-fail and z-pass comparison, the old-school listing, the finite projection matrix, or the geometry shader's facing test." {
    Off = "off", Comparison = "comparison", OldSchool = "old-school", Projection = "projection", Facing = "facing",
});
const WRAP: Opt =
    Opt::switch("wrap", true, "Counts wrap around (GL_INCR_WRAP). Off, they stop at zero and at the top.");
const BITS: Opt = Opt::whole("stencil-bits", "8", [1, 8], "How many bits of the stencil buffer hold the count.");
const OPEN_MESHES: Opt =
    Opt::switch("open-meshes", true, "Extrude open edges and the backs of sheets too, as Bergeron does.");
const SCISSOR: Opt = Opt::switch("scissor", false, "Confine each volume to the rectangle where its shadow can fall.");
const DEPTH_BOUNDS: Opt = Opt::switch(
    "depth-bounds",
    false,
    "Confine each volume to pixels at depths where its shadow can fall: by the extension, or else in the shader.",
);

/// How polygons are found and drawn.
pub const DRAWING: &[Opt] = &[Silhouette::OPTION, OPEN_MESHES, Shade::OPTION, SCISSOR, DEPTH_BOUNDS];
/// How they are counted.
pub const COUNTING: &[Opt] = &[Stencil::OPTION, WRAP, BITS];
/// Z-pass never counts what lies beyond a surface, so an ordinary far plane does it no harm.
pub const ORDINARY_FAR: Opt = Far::OPTION.or("finite");

#[derive(Debug, Clone, Copy)]
pub struct VolumeSettings {
    pub silhouette: Silhouette,
    pub rule: Rule,
    pub stencil: Stencil,
    pub wrap: bool,
    /// The stencil bits that hold the count.
    pub count_mask: u32,
    /// Stencil bits that must be set for a pixel to be counted at all.
    pub gate: u32,
    pub far: Far,
    pub shade: Shade,
    pub scissor: bool,
    pub depth_bounds: bool,
    pub as_printed: AsPrinted,
}

impl VolumeSettings {
    /// Reads the options, falls back where a default needs what the driver lacks, and sets the frame's projection.
    pub fn choose(frame: &mut Frame, spec: &Spec) -> Result<Self> {
        let as_printed: AsPrinted = spec.choice();
        let silhouette = if as_printed == AsPrinted::Facing { Silhouette::Geometry } else { spec.choice() };
        if silhouette == Silhouette::Geometry {
            require(frame, spec, Feature::GeometryShader, "silhouette=geometry")?;
        }
        let (stencil, wrap) = counting(frame, spec)?;
        let far = far_plane(frame, spec)?;
        if as_printed == AsPrinted::Projection {
            frame.eye.clip_from_eye = frame.eye.finite_projection();
            frame.eye.clip_from_eye.w_axis *= DVec4::new(1.0, 1.0, -1.0, 1.0);
            // OpenGL is to do the clipping that the slide's matrix causes.
            frame.cull = false;
        }

        let rule = match (silhouette, spec.is_on(&OPEN_MESHES)) {
            (Silhouette::PerTriangle, _) => Rule::EveryEdge,
            (_, true) => Rule::Counted,
            (_, false) => Rule::ClosedOnly,
        };
        Ok(Self {
            silhouette,
            rule,
            stencil,
            wrap,
            count_mask: if spec.whole(&BITS) == 8 { !0 } else { (1 << spec.whole(&BITS)) - 1 },
            gate: 0,
            far,
            shade: spec.choice(),
            scissor: spec.is_on(&SCISSOR),
            depth_bounds: spec.is_on(&DEPTH_BOUNDS),
            as_printed,
        })
    }
}

fn require(frame: &Frame, spec: &Spec, feature: Feature, asked: &str) -> Result<()> {
    if frame.has(feature) {
        Ok(())
    } else {
        Err(spec.unsupported(format_args!("{asked} needs {feature}, which is missing")))
    }
}

fn counting(frame: &Frame, spec: &Spec) -> Result<(Stencil, bool)> {
    let (mut stencil, mut wrap): (Stencil, bool) = (spec.choice(), spec.is_on(&WRAP));
    if wrap && stencil != Stencil::Blend && !frame.has(Feature::StencilWrap) {
        if spec.given(&WRAP).is_some() {
            require(frame, spec, Feature::StencilWrap, "wrap=on")?;
        }
        frame.capture.note("without stencil-wrap, counts saturate, so all increments come before any decrement");
        wrap = false;
    }
    match spec.given(&Stencil::OPTION) {
        Some(asked) if matches!(stencil, Stencil::Separate | Stencil::TwoSideExt) => {
            require(frame, spec, Feature::TwoSidedStencil, &format!("stencil={asked}"))?;
        }
        None if !frame.has(Feature::TwoSidedStencil) => {
            frame.capture.note("without two-sided-stencil, the volumes are drawn twice, with face culling");
            stencil = Stencil::TwoPass;
        }
        // A count that saturates at zero must not be decremented first.
        None if !wrap => stencil = Stencil::TwoPass,
        _ => {}
    }
    if stencil == Stencil::TwoSideExt && !frame.gl.driver().has_stencil_two_side() {
        return Err(spec.unsupported(
            "stencil=two-side-ext needs GL_EXT_stencil_two_side and a compatibility context; use stencil=separate",
        ));
    }
    Ok((stencil, wrap))
}

fn far_plane(frame: &mut Frame, spec: &Spec) -> Result<Far> {
    let asked = spec.given(&Far::OPTION).is_some();
    match spec.choice() {
        Far::Infinite if frame.eye.orthographic && asked => {
            Err(spec.unsupported("an orthographic camera has no far plane at infinity; use far=clamp"))
        }
        Far::Infinite if frame.eye.orthographic => {
            if !frame.has(Feature::DepthClamp) {
                frame.capture.note("without depth-clamp, a fragment shader clamps the volumes' depth");
            }
            Ok(Far::Clamp)
        }
        Far::Infinite => {
            frame.eye.clip_from_eye = projection::infinite_perspective(frame.eye.half, frame.eye.near);
            Ok(Far::Infinite)
        }
        Far::Clamp => require(frame, spec, Feature::DepthClamp, "far=clamp").map(|()| Far::Clamp),
        Far::Finite => Ok(Far::Finite),
    }
}
