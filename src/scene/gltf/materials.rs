//! A glTF's materials, as a colour, a highlight, a texture and what its alpha does.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine2, DVec2, Vec2, Vec3, Vec4};
use gltf_json::material::AlphaMode;
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, Material as GltfMaterial};

use super::file::{GltfFile, Resource, item};
use crate::Error;
use crate::geometry::Soup;
use crate::scene::alpha::{self, AlphaUse};
use crate::scene::assets::Assets;
use crate::scene::rules::Checked;
use crate::scene::texture::TextureSampler;
use crate::scene::{Image, Material, TexelFilter, Wrap};

/// What stays of the opacity of a material that transmits all light, so that it can be seen.
const CLEAR_GLASS: f32 = 0.2;

/// What a primitive needs to know of its material.
#[derive(Clone, Copy)]
pub struct MaterialUse {
    pub number: u32,
    pub uv_set: u32,
    /// To coordinates whose v rises up the picture.
    pub uv_transform: DAffine2,
    pub is_blended: bool,
}

/// The materials that have been used so far.
pub struct GltfMaterials<'a> {
    file: &'a GltfFile<'a>,
    alpha: AlphaUse,
    materials: Vec<Material>,
    /// The materials in use, by index in the file. The default material is keyed by whether vertices have colours.
    uses: HashMap<Result<usize, bool>, MaterialUse>,
    /// The decoded images by index, with `None` for one that cannot be read.
    images: HashMap<usize, Option<Arc<Image>>>,
    /// By image, sampler and the bits of the cut-off.
    textures: HashMap<(usize, TextureSampler, Option<u32>), Arc<Image>>,
}

impl<'a> GltfMaterials<'a> {
    pub fn new(file: &'a GltfFile<'a>, alpha: AlphaUse) -> Self {
        let (materials, uses, images, textures) = Default::default();
        Self { file, alpha, materials, uses, images, textures }
    }

    pub fn used(
        &mut self,
        index: Option<Index<GltfMaterial>>,
        colored: bool,
        assets: &mut Assets,
    ) -> Checked<MaterialUse> {
        let key = index.map(|index| index.value()).ok_or(colored);
        if let Some(&known) = self.uses.get(&key) {
            return Ok(known);
        }
        let (material, map, is_blended) = match index {
            Some(index) => {
                let own = item(&self.file.root.materials, index, "material")?;
                let (material, map) =
                    self.convert(own, assets).map_err(|cause| format!("material {index}: {cause}"))?;
                (material, map, own.alpha_mode == Valid(AlphaMode::Blend))
            }
            None => (Material::undefined(colored), None, false),
        };
        let (uv_set, uv_transform) = placement(map);
        let used = MaterialUse { number: self.materials.len() as u32, uv_set, uv_transform, is_blended };
        self.materials.push(material);
        self.uses.insert(key, used);
        Ok(used)
    }

    /// The material, and the reference to its colour texture.
    fn convert(&mut self, own: &'a GltfMaterial, assets: &mut Assets) -> Checked<(Material, Option<&'a Info>)> {
        let (usual, extensions) = (&own.pbr_metallic_roughness, own.extensions.as_ref());
        let (factor, map, gloss) = match extensions.and_then(|extensions| extensions.pbr_specular_glossiness.as_ref()) {
            Some(old) => (old.diffuse_factor.0, old.diffuse_texture.as_ref(), old.glossiness_factor.0),
            None => (usual.base_color_factor.0, usual.base_color_texture.as_ref(), 1.0 - usual.roughness_factor.0),
        };
        let factor = Vec4::from(factor).clamp(Vec4::ZERO, Vec4::ONE);
        let (cutoff, opacity) = match own.alpha_mode {
            Valid(AlphaMode::Opaque) => (None, 1.0),
            Valid(AlphaMode::Blend) => (Some(0.5), factor.w),
            // The factor scales the texture's alpha, and so divides the cut-off.
            Valid(AlphaMode::Mask) => match own.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0) {
                ..=0.0 => (None, 1.0),
                cutoff if cutoff > factor.w => (None, 0.0),
                cutoff => (Some(cutoff / factor.w), 1.0),
            },
            _ => return Err("its `alphaMode` is not OPAQUE, MASK or BLEND".into()),
        };
        let cutoff = match self.alpha {
            AlphaUse::Auto => cutoff,
            AlphaUse::Cut => cutoff.or(Some(0.5)),
            AlphaUse::Ignore => None,
        };
        let transmission = extensions.and_then(|extensions| extensions.transmission.as_ref());
        // A texture says which parts transmit. It is not read, and the rest must not turn to glass.
        let transmission = transmission.filter(|own| own.transmission_texture.is_none());
        let transmitted = transmission.map_or(0.0, |own| own.transmission_factor.0.clamp(0.0, 1.0));
        let opacity = opacity * (1.0 - transmitted * (1.0 - CLEAR_GLASS));
        let material = Material {
            color: Vec3::from_slice(&factor.to_array()),
            specular: 0.5 * gloss.clamp(0.0, 1.0),
            texture: map.map(|map| self.texture(map, cutoff, assets)).transpose()?.flatten(),
            opacity: (opacity < Material::OPAQUE).then_some(opacity),
        };
        Ok((material, map))
    }

    /// A texture, unless its image is missing or damaged, which is only a warning.
    fn texture(&mut self, map: &Info, cutoff: Option<f32>, assets: &mut Assets) -> Checked<Option<Arc<Image>>> {
        let (file, root) = (self.file, &self.file.root);
        let texture = item(&root.textures, map.index, "texture")?;
        let sampler = texture.sampler.map(|index| item(&root.samplers, index, "sampler")).transpose()?;
        let (number, sampler) = (texture.source.value(), sampler.map_or(TextureSampler::USUAL, convert_sampler));
        let read = || {
            let own = root.images.get(number).ok_or_else(|| format!("texture {} has no PNG or JPEG image", map.index));
            let image = own
                .and_then(|own| image(file, own, number, assets).map_err(|cause| format!("image {number}: {cause}")));
            image.map_err(|cause| assets.warn(Error::file(file.path, cause))).ok()
        };
        let Some(image) = self.images.entry(number).or_insert_with(read) else { return Ok(None) };
        let make =
            || Image { sampler, ..cutoff.map_or_else(|| image.without_holes(), |cutoff| image.cut_at(cutoff)) }.into();
        Ok(Some(self.textures.entry((number, sampler, cutoff.map(f32::to_bits))).or_insert_with(make).clone()))
    }

    /// Every material, and the numbers of those that the file defines.
    ///
    /// Exporters mark foliage, and much that is opaque, as `BLEND`. As glass it would cast no shadow, so such a
    /// material is glass only if its alpha is really partial.
    pub fn finish(mut self, soups: &[Soup], assets: &mut Assets) -> (Vec<Material>, Vec<usize>) {
        let mut is_blended = vec![false; self.materials.len()];
        self.uses.values().for_each(|used| is_blended[used.number as usize] = used.is_blended);
        for soup in soups.iter().filter(|soup| !soup.alphas.is_empty()) {
            for (triangle, corners) in soup.triangles.iter().enumerate() {
                if corners.iter().any(|&corner| soup.alphas[corner as usize] < Material::OPAQUE) {
                    self.materials[soup.material(triangle)].opacity.get_or_insert(1.0);
                }
            }
        }
        let is_judged = |number: usize| is_blended[number] && self.alpha == AlphaUse::Auto;
        let textures =
            self.materials.iter().enumerate().map(|(number, own)| own.texture.as_deref().filter(|_| is_judged(number)));
        let tallies = alpha::tallies(soups, &textures.collect::<Vec<_>>());
        for (number, material) in self.materials.iter_mut().enumerate().filter(|(number, _)| is_judged(*number)) {
            let Some(texture) = &mut material.texture else { continue };
            let tally = tallies[number];
            if material.opacity.is_some() || !tally.is_opacity() {
                material.opacity = Some(if tally.is_all_clear() { 0.0 } else { material.opacity.unwrap_or(1.0) });
                *texture = Image { translucent: true, ..texture.without_holes() }.into();
            } else if tally.has_no_holes() {
                *texture = texture.without_holes().into();
            }
        }
        if self.materials.iter().all(|material| material.opacity == Some(0.0)) {
            assets.warn(Error::file(self.file.path, "alpha makes every material invisible, so they are drawn opaque"));
            self.materials.iter_mut().for_each(|material| material.opacity = None);
        }
        let defined = self.uses.iter().filter(|(key, _)| key.is_ok()).map(|(_, used)| used.number as usize);
        (self.materials, defined.collect())
    }
}

fn image(file: &GltfFile, image: &gltf_json::Image, number: usize, assets: &mut Assets) -> Checked<Arc<Image>> {
    let embedded = |bytes: &[u8]| {
        let name = PathBuf::from(format!("{}#{number}", file.path.display()));
        Image::embedded(&name, bytes).map(Arc::new).map_err(|error| match error {
            Error::File { cause, .. } => cause,
            other => other.to_string(),
        })
    };
    match (image.buffer_view, &image.uri) {
        (Some(view), _) => embedded(file.view(view)?.0),
        (_, Some(uri)) => match file.resolve(uri)? {
            Resource::Data(bytes) => embedded(&bytes),
            Resource::OnDisk(path) => assets.texture(&path).map_err(|error| error.to_string()),
        },
        _ => Err("it has neither a `uri` nor a `bufferView`".into()),
    }
}

/// The set of texture coordinates that a texture uses, and their `KHR_texture_transform`.
fn placement(map: Option<&Info>) -> (u32, DAffine2) {
    let flip = DAffine2::from_scale_angle_translation(DVec2::new(1.0, -1.0), 0.0, DVec2::Y);
    let set = map.map_or(0, |map| map.tex_coord);
    let Some(own) = map.and_then(|map| map.extensions.as_ref()?.texture_transform.as_ref()) else { return (set, flip) };
    let [scale, offset] = [own.scale.0, own.offset.0].map(|pair| Vec2::from(pair).as_dvec2());
    // The angle is anticlockwise in the picture, where glTF's v runs down.
    (
        own.tex_coord.unwrap_or(set),
        flip * DAffine2::from_scale_angle_translation(scale, -f64::from(own.rotation.0), offset),
    )
}

fn convert_sampler(sampler: &Sampler) -> TextureSampler {
    use TexelFilter::{Linear, Nearest};
    let (minify, mipmaps) = match sampler.min_filter {
        Some(Valid(MinFilter::Nearest)) => (Nearest, None),
        Some(Valid(MinFilter::Linear)) => (Linear, None),
        Some(Valid(MinFilter::NearestMipmapNearest)) => (Nearest, Some(Nearest)),
        Some(Valid(MinFilter::NearestMipmapLinear)) => (Nearest, Some(Linear)),
        Some(Valid(MinFilter::LinearMipmapNearest)) => (Linear, Some(Nearest)),
        _ => (Linear, Some(Linear)),
    };
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let magnify = if sampler.mag_filter == Some(Valid(MagFilter::Nearest)) { Nearest } else { Linear };
    TextureSampler { wrap, magnify, minify, mipmaps }
}
