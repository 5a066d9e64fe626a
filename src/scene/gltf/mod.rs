//! glTF 2.0 and GLB import.
//!
//! `gltf-json` reads the document. The `gltf` crate on top of it is not used, because its accessor readers trust a
//! file's offsets, strides and types and panic on a damaged one, and they cannot fetch one vertex of many.

mod accessor;
mod animation;
mod deform;
mod file;
mod hierarchy;
mod json;
mod materials;
mod primitive;
mod staging;

use std::collections::HashMap;
use std::path::Path;

use super::AlphaUse;
use super::assets::Assets;
use super::import::{self, Import, ModelCounts, NO_FACES};
use super::rules::Checked;
use crate::geometry::Soup;
use crate::{Error, Result, limits};
use deform::Deformation;
use file::{GltfFile, item};
use hierarchy::Hierarchy;
use materials::GltfMaterials;

/// A mesh as some nodes use it. They share one soup.
struct MeshVariant<'a> {
    mesh: usize,
    skin: Option<usize>,
    weights: &'a [f32],
}

/// Reads a `.gltf` or `.glb` file, and the buffers and images that it names.
pub fn import(bytes: Vec<u8>, path: &Path, alpha: AlphaUse, assets: &mut Assets) -> Result<Import> {
    let file = GltfFile::open(&bytes, path, assets)?;
    read(&file, alpha, assets).map_err(|cause| Error::file(path, cause))
}

fn read(file: &GltfFile, alpha: AlphaUse, assets: &mut Assets) -> Checked<Import> {
    let mut hierarchy = Hierarchy::of(&file.root)?;
    let (variants, mut uses) = mesh_uses(file, &hierarchy)?;
    let (counts, triangles) = count(file, &variants, &uses)?;
    let progress = import::reading(file.path, triangles);

    let mut materials = GltfMaterials::new(file, alpha);
    let (pose, mut soups, mut anchors) = (hierarchy.tree.pose(None), Vec::new(), Vec::new());
    for variant in &variants {
        let deformation = Deformation::new(file, (&hierarchy, &pose), variant.skin, variant.weights)?;
        let mut soup = Soup::default();
        for (number, part) in file.root.meshes[variant.mesh].primitives.iter().enumerate() {
            let before = soup.triangles.len();
            primitive::append(&mut soup, file, part, &deformation, |colored| {
                materials.used(part.material, colored, assets)
            })
            .map_err(|cause| format!("mesh {}, primitive {number}: {cause}", variant.mesh))?;
            progress.advance((soup.triangles.len() - before) as u64);
        }
        soups.push(primitive::finished(soup));
        anchors.push(deformation.anchor);
    }
    if !soups.iter().flat_map(Soup::areas).any(f64::is_normal) {
        return Err(import::NO_AREA.into());
    }
    // Its joints place a skinned mesh, and its own node does not.
    uses.iter_mut().filter(|(soup, _)| variants[*soup].skin.is_some()).for_each(|(soup, node)| *node = anchors[*soup]);

    let staging = staging::read(&file.root, &hierarchy)?;
    let skins = variants.iter().filter_map(|variant| variant.skin);
    let carriers = uses.iter().filter_map(|placed| placed.1).chain(staging.nodes());
    animation::attach(file, &mut hierarchy, skins, carriers)?;
    let (materials, defined_materials) = materials.finish(&soups, assets);
    Ok(Import { soups, uses, tree: hierarchy.tree, materials, defined_materials, staging, counts, progress })
}

/// The distinct meshes of the scene, and each use of one with its node.
fn mesh_uses<'a>(file: &'a GltfFile, hierarchy: &Hierarchy) -> Checked<(Vec<MeshVariant<'a>>, Vec<import::SoupUse>)> {
    let (root, mut variants, mut numbers, mut uses) = (&file.root, Vec::new(), HashMap::new(), Vec::new());
    for (place, number) in hierarchy.shown() {
        let node = &root.nodes[number];
        let Some(index) = node.mesh else { continue };
        let at_node = |cause| format!("node {number}: {cause}");
        let mesh = item(&root.meshes, index, "mesh").map_err(at_node)?;
        node.skin.map(|skin| item(&root.skins, skin, "skin")).transpose().map_err(at_node)?;
        let skin = node.skin.filter(|_| mesh.primitives.iter().any(deform::has_joints)).map(|skin| skin.value());
        let weights = node.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
        let own_weights: Vec<u32> = node.weights.iter().flatten().map(|weight| weight.to_bits()).collect();
        let variant = *numbers.entry((index.value(), skin, own_weights)).or_insert_with(|| {
            variants.push(MeshVariant { mesh: index.value(), skin, weights });
            variants.len() - 1
        });
        uses.push((variant, Some(place)));
    }
    if root.nodes.is_empty() {
        // A library of meshes, with nothing to place them.
        variants.extend((0..root.meshes.len()).map(|mesh| MeshVariant { mesh, skin: None, weights: &[] }));
        uses.extend((0..root.meshes.len()).map(|mesh| (mesh, None)));
    }
    if uses.is_empty() {
        return Err("its scene has no meshes, so there is nothing to draw".into());
    }
    limits::INSTANCES.check(uses.len()).map_err(|error| error.to_string())?;
    Ok((variants, uses))
}

/// The counts of the placed meshes, and the triangles that have to be read. Both are held to the limits.
fn count(file: &GltfFile, variants: &[MeshVariant], uses: &[import::SoupUse]) -> Checked<(ModelCounts, usize)> {
    let mut of_mesh: HashMap<usize, ModelCounts> = HashMap::new();
    for mesh in variants.iter().map(|variant| variant.mesh) {
        if of_mesh.contains_key(&mesh) {
            continue;
        }
        let parts = file.root.meshes[mesh].primitives.iter().enumerate().map(|(number, part)| {
            primitive::count(file, part).map_err(|cause| format!("mesh {mesh}, primitive {number}: {cause}"))
        });
        of_mesh.insert(mesh, parts.sum::<Checked<_>>()?);
    }
    let distinct: usize = variants.iter().map(|variant| of_mesh[&variant.mesh].triangles).sum();
    limits::TRIANGLES.check(distinct).map_err(|error| error.to_string())?;
    let placed: ModelCounts = uses.iter().map(|&(variant, _)| of_mesh[&variants[variant].mesh]).sum();
    limits::SCENE_TRIANGLES.check(placed.triangles).map_err(|error| error.to_string())?;
    if distinct == 0 { Err(NO_FACES.into()) } else { Ok((placed, distinct)) }
}
