//! What the driver is and what it can do.

use std::collections::HashSet;

use glow::HasContext;

/// Which kind of OpenGL context to ask for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Profile {
    /// Compatibility if the driver has it, and otherwise core.
    #[default]
    Auto,
    /// With the fixed-function pipeline that the older techniques use.
    Compat,
    /// Without the fixed-function pipeline.
    Core,
}

/// Who drops the triangles that a pass does not need, and finds the silhouettes of `volume`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Tuning {
    /// Whichever suits the driver.
    #[default]
    Auto,
    /// The GPU, from buffers that never change.
    Gpu,
    /// The CPU, triangle by triangle, which spares a software rasteriser.
    Software,
}

/// A capability that older GPUs lack, and that a technique can be made to do without.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Feature {
    /// Hardware depth comparison (shadow samplers).
    DepthCompare,
    /// Separate stencil operations for front and back faces.
    TwoSidedStencil,
    /// Stencil increment and decrement that wrap around.
    StencilWrap,
    /// Depth clamping in place of near- and far-plane clipping.
    DepthClamp,
    /// Geometry shaders.
    GeometryShader,
}

/// The name that `--without` takes.
impl std::fmt::Display for Feature {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Self::DepthCompare => "depth-compare",
            Self::TwoSidedStencil => "two-sided-stencil",
            Self::StencilWrap => "stencil-wrap",
            Self::DepthClamp => "depth-clamp",
            Self::GeometryShader => "geometry-shader",
        })
    }
}

#[derive(Debug, Clone, serde::Serialize)]
pub struct Driver {
    pub vendor: String,
    pub renderer: String,
    pub version: String,
    pub glsl: String,
    /// Whether the context that was granted has the fixed-function pipeline.
    #[serde(skip)]
    pub compatibility: bool,
    /// The longest side of a texture, and so of a picture or a map.
    pub max_size: u32,
    pub max_layers: u32,
    pub max_samples: u32,
    #[serde(skip)]
    software: bool,
    #[serde(skip)]
    extensions: HashSet<String>,
}

impl Driver {
    pub(super) fn query(raw: &glow::Context) -> Self {
        // SAFETY: the context is current, and OpenGL 3.3 knows each name that is asked for.
        let text = |name: u32| unsafe { raw.get_parameter_string(name) };
        // SAFETY: as above, and each of these is one integer.
        let number = |name: u32| unsafe { raw.get_parameter_i32(name) }.max(0) as u32;
        Self {
            vendor: text(glow::VENDOR),
            renderer: text(glow::RENDERER),
            version: text(glow::VERSION),
            glsl: text(glow::SHADING_LANGUAGE_VERSION),
            compatibility: number(glow::CONTEXT_PROFILE_MASK) & glow::CONTEXT_COMPATIBILITY_PROFILE_BIT != 0,
            max_size: number(glow::MAX_TEXTURE_SIZE).min(number(glow::MAX_RENDERBUFFER_SIZE)),
            max_layers: number(glow::MAX_ARRAY_TEXTURE_LAYERS),
            max_samples: number(glow::MAX_COLOR_TEXTURE_SAMPLES).min(number(glow::MAX_DEPTH_TEXTURE_SAMPLES)),
            software: ["llvmpipe", "softpipe", "SwiftShader", "Software"]
                .iter()
                .any(|name| text(glow::RENDERER).contains(name)),
            extensions: raw.supported_extensions().clone(),
        }
    }

    /// Whether the GPU's name or its maker's contains some text, in any letter case.
    pub fn is_called(&self, text: &str) -> bool {
        format!("{} {}", self.vendor, self.renderer).to_lowercase().contains(&text.to_lowercase())
    }

    pub fn has_extension(&self, name: &str) -> bool {
        self.extensions.contains(name)
    }

    /// Whether this is a software rasteriser.
    pub fn is_software(&self) -> bool {
        self.software
    }

    pub fn has_stencil_two_side(&self) -> bool {
        self.compatibility && self.has_extension("GL_EXT_stencil_two_side")
    }

    pub fn has_depth_bounds(&self) -> bool {
        self.has_extension("GL_EXT_depth_bounds_test")
    }

    pub fn has_anisotropy(&self) -> bool {
        self.has_extension("GL_EXT_texture_filter_anisotropic")
    }
}

#[cfg(test)]
#[cfg(feature = "cli")]
mod tests {
    use clap::ValueEnum;

    use super::Feature;

    #[test]
    fn a_feature_prints_the_name_that_the_command_line_takes() {
        for feature in Feature::value_variants() {
            assert_eq!(Feature::from_str(&feature.to_string(), false), Ok(*feature));
        }
    }
}
