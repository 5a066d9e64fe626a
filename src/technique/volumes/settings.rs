//! The options that volumes share, and what they come to on this driver.

use glam::DVec4;

use crate::Error;
use crate::error::Advice;
use crate::frame::FrameSetup;
use crate::geometry::projection;
use crate::geometry::silhouette::Rule;
use crate::gl::{Feature, StencilOp};
use crate::technique::option::OptionGroup::Volumes;
use crate::technique::option::{Opt, OptionValue, Value, choice};
use crate::technique::options::Options;

choice!(pub Silhouette = "silhouette" of Volumes as main, "Who finds the edges to extrude: the CPU; a geometry shader on adjacency; a vertex shader on degenerate quads; passes through float textures; or nobody, with a volume for every triangle." {
    Cpu = "cpu",
    Geometry = "geometry",
    Vertex = "vertex",
    Texture = "texture",
    PerTriangle = "per-triangle",
});

choice!(pub Stencil = "stencil" of Volumes as main, "How front and back faces are counted: glStencilOpSeparate; two passes with face culling (old school); glActiveStencilFaceEXT (new school); or blending into a colour buffer. Left out, it is two passes whenever counts do not wrap." {
    Separate = "separate",
    TwoPass = "two-pass",
    TwoSideExt = "two-side-ext",
    Blend = "blend",
});

choice!(pub Far = "far" of Volumes as main, "The eye's far plane: at infinity (P-inf); clamping depth, which also serves orthographic cameras; or finite, which clips the volumes open." {
    Infinite = "infinite",
    Clamp = "clamp",
    Finite = "finite",
});

choice!(pub Shade = "shade" of Volumes, "Add each light where the count is zero, or light everything and lay a dark quad over the rest." {
    Relight = "relight",
    Darken = "darken",
});

choice!(pub AsPrinted = "as-printed", "Runs a slide with its misprint: the z-fail and z-pass comparison, the old-school listing, the finite projection matrix, or the geometry shader's facing test." {
    Off = "off",
    Comparison = "comparison",
    OldSchool = "old-school",
    Projection = "projection",
    Facing = "facing",
});

const WRAP: Opt<bool> =
    Opt::switch("wrap", true, "Counts wrap around (GL_INCR_WRAP). Off, they saturate at zero and at the top.")
        .of(Volumes);
const BITS: Opt<u32> =
    Opt::whole("stencil-bits", 8, [1, 8], "How many bits of the stencil buffer hold the count.").of(Volumes);
const OPEN_MESHES: Opt<bool> =
    Opt::switch("open-meshes", true, "Extrude the open edges and back faces of open meshes too, as Bergeron does.")
        .of(Volumes);
const SCISSOR: Opt<bool> =
    Opt::switch("scissor", false, "Confine each volume to the rectangle where its shadow can fall.").of(Volumes);
const DEPTH_BOUNDS: Opt<bool> = Opt::switch(
    "depth-bounds",
    false,
    "Confine each volume to pixels at depths where its shadow can fall: by the extension, or else in the shader.",
)
.of(Volumes);

/// Z-pass never counts what lies beyond a surface, so an ordinary far plane does it no harm.
pub const ORDINARY_FAR: Opt<Far> = Far::OPTION.or(Value::Word("finite"));

#[derive(Debug, Clone, Copy)]
pub struct VolumeSettings {
    pub drawing: Drawing,
    pub counting: Counting,
    pub far: Far,
    pub as_printed: AsPrinted,
}

/// How the polygons of volumes are found and drawn.
#[derive(Debug, Clone, Copy)]
pub struct Drawing {
    pub silhouette: Silhouette,
    pub rule: Rule,
    pub shade: Shade,
    pub scissor: bool,
    pub depth_bounds: bool,
}

/// How the polygons of volumes are counted.
#[derive(Debug, Clone, Copy)]
pub struct Counting {
    pub stencil: Stencil,
    pub wrap: bool,
    /// The stencil bits that hold the count.
    pub mask: u32,
    /// A stencil bit that must be set for a pixel to be counted at all, or 0.
    pub gate: u32,
    /// Whether z-fail counts what passes a reversed depth test, in place of what fails the usual one.
    pub reversed: bool,
}

impl VolumeSettings {
    pub fn new(drawing: Drawing, counting: Counting, far: Far) -> Self {
        Self { drawing, counting, far, as_printed: AsPrinted::Off }
    }

    /// Reads every option that volumes share.
    pub fn read(options: &mut Options, far: Opt<Far>) -> Self {
        Self::new(
            Drawing::read(options, AsPrinted::Off),
            Counting::read(options, AsPrinted::Off),
            read_far(options, far),
        )
    }

    pub fn set_up(&self, setup: &mut FrameSetup) {
        setup.stencil.count_mask = self.counting.mask as u8;
        setup.stencil.flag = self.counting.gate as u8;
        if self.as_printed == AsPrinted::Projection {
            setup.eye.clip_from_eye.w_axis *= DVec4::new(1.0, 1.0, -1.0, 1.0);
        } else if self.far == Far::Infinite {
            setup.eye.clip_from_eye = projection::infinite_perspective(setup.eye.half, setup.eye.near);
        }
    }
}

impl AsPrinted {
    pub fn read(options: &mut Options) -> Self {
        let is_listing = matches!(options.given(Self::OPTION), Some(Self::Comparison | Self::OldSchool));
        let applies = !is_listing || options.given(Stencil::OPTION) != Some(Stencil::Blend);
        options.read_if(applies, "with stencil=blend, since that listing uses the stencil buffer", Self::OPTION)
    }

    /// Reads `far`. The misprinted projection matrix makes it finite, and turns culling off, so that what goes missing
    /// is what OpenGL clips.
    pub fn read_far(self, options: &mut Options) -> Far {
        let far = read_far(options, Far::OPTION);
        if self != Self::Projection {
            return far;
        }
        options.unculled = Some("with as-printed=projection");
        if far == Far::Clamp { far } else { options.resolve(Far::OPTION, Far::Finite) }
    }
}

impl Drawing {
    pub const PLAIN: Self = Self {
        silhouette: Silhouette::Cpu,
        rule: Rule::Counted,
        shade: Shade::Relight,
        scissor: false,
        depth_bounds: false,
    };

    /// Reads `silhouette` alone, for a technique that has no other option about drawing.
    pub fn read_silhouette(options: &mut Options, as_printed: AsPrinted) -> Self {
        let forced = as_printed == AsPrinted::Facing;
        let applies = !forced || options.given(Silhouette::OPTION) == Some(Silhouette::Geometry);
        let asked =
            options.read_if(applies, "with as-printed=facing, which runs the geometry shader", Silhouette::OPTION);
        let silhouette = options.resolve(Silhouette::OPTION, if forced { Silhouette::Geometry } else { asked });
        if silhouette == Silhouette::Geometry {
            options.require(Feature::GeometryShader, "silhouette=geometry");
        }
        let rule = if silhouette == Silhouette::PerTriangle { Rule::EveryEdge } else { Rule::Counted };
        Self { silhouette, rule, ..Self::PLAIN }
    }

    pub fn read(options: &mut Options, as_printed: AsPrinted) -> Self {
        let Self { silhouette, rule, .. } = Self::read_silhouette(options, as_printed);
        let open_meshes = options.read_if(rule != Rule::EveryEdge, "with silhouette=per-triangle", OPEN_MESHES);
        Self {
            silhouette,
            rule: if open_meshes { rule } else { Rule::ClosedOnly },
            shade: options.read(Shade::OPTION),
            scissor: options.read(SCISSOR),
            depth_bounds: options.read(DEPTH_BOUNDS),
        }
    }
}

impl Counting {
    /// One bit, which each polygon inverts whichever way it faces.
    pub const PARITY: Self = Self { stencil: Stencil::Separate, wrap: true, mask: 1, gate: 0, reversed: false };

    /// The stencil operations that increment and decrement a count.
    pub fn operations(self) -> (StencilOp, StencilOp) {
        if self.wrap { (StencilOp::IncrWrap, StencilOp::DecrWrap) } else { (StencilOp::Incr, StencilOp::Decr) }
    }

    pub fn read(options: &mut Options, as_printed: AsPrinted) -> Self {
        let blends = options.given(Stencil::OPTION) == Some(Stencil::Blend);
        let old_school = matches!(as_printed, AsPrinted::Comparison | AsPrinted::OldSchool);
        let applies = !old_school || options.given(Stencil::OPTION) == Some(Stencil::TwoPass);
        let stencil = options.read_if(applies, "with a misprinted listing, which has two passes", Stencil::OPTION);
        let mut wrap = options.read_if(!blends, "with stencil=blend", WRAP);
        if as_printed == AsPrinted::OldSchool {
            wrap = options.overrule(WRAP, false, "with as-printed=old-school, whose counts saturate");
        }
        let bits = options.read_if(!blends, "with stencil=blend", BITS);
        let counting = Self::falling_back(options, if old_school { Stencil::TwoPass } else { stencil }, wrap);
        Self { mask: if bits == 8 { !0 } else { (1 << bits) - 1 }, ..counting }
    }

    /// Reads `stencil` alone, for a technique that has no other option about counting.
    pub fn read_stencil(options: &mut Options, option: Opt<Stencil>) -> Self {
        let stencil = options.read(option);
        Self::falling_back(options, stencil, true)
    }

    /// Falls back on saturating counts or two passes where the driver lacks wrapping or two-sided stencil. A value that
    /// was asked for by name is refused instead.
    fn falling_back(options: &mut Options, mut stencil: Stencil, mut wrap: bool) -> Self {
        if wrap && stencil != Stencil::Blend && !options.has(Feature::StencilWrap) {
            if options.given(WRAP).is_some() {
                options.require(Feature::StencilWrap, "wrap=on");
            }
            options.note("without stencil-wrap, counts saturate, so all increments come before any decrement");
            wrap = false;
        }
        if matches!(stencil, Stencil::Separate | Stencil::TwoSideExt) {
            if options.given(Stencil::OPTION).is_some() {
                options.require(Feature::TwoSidedStencil, format_args!("stencil={}", stencil.to_value()));
            } else if !wrap {
                // A count that saturates at zero must not be decremented first.
                stencil = Stencil::TwoPass;
            } else if !options.has(Feature::TwoSidedStencil) {
                options.note("without two-sided-stencil, the volumes are drawn twice, with face culling");
                stencil = Stencil::TwoPass;
            }
        }
        if stencil == Stencil::TwoSideExt && !options.environment.stencil_two_side {
            let cause = "stencil=two-side-ext needs GL_EXT_stencil_two_side and a compatibility context";
            options.refuse(Error::Unsupported, cause, Advice::option("stencil", "separate"));
        }
        Self {
            stencil: options.resolve(Stencil::OPTION, stencil),
            wrap: options.resolve(WRAP, wrap),
            mask: !0,
            gate: 0,
            reversed: false,
        }
    }
}

pub fn read_far(options: &mut Options, option: Opt<Far>) -> Far {
    match options.read(option) {
        Far::Infinite if options.environment.orthographic => {
            if options.given(option).is_some() {
                let cause = "an orthographic camera has no far plane at infinity";
                options.refuse(Error::Unsupported, cause, Advice::option("far", "clamp"));
            } else if !options.has(Feature::DepthClamp) {
                options.note("without depth-clamp, a fragment shader clamps the volumes' depth");
            }
            options.resolve(option, Far::Clamp)
        }
        Far::Clamp => {
            options.require(Feature::DepthClamp, "far=clamp");
            Far::Clamp
        }
        far => far,
    }
}
