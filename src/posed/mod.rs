//! A scene at one instant, moved so that the camera is at the origin.
//!
//! Placing is done in double precision, and what single precision then sees is small wherever the eye is near.
//! Everywhere above this module, "world" means this space.

mod clip_planes;
mod eye;
mod light_sample;
mod vast;
mod walls;

use std::sync::Arc;

use glam::{DMat4, DVec3, DVec4, Vec3, Vec4};

use crate::geometry::{Aabb, Convex, FacingTest, Mesh};
use crate::scene::{Hemisphere, Light, Material, Model, ModelSource, Scene};
pub use eye::Eye;
pub use light_sample::{Cone, LightSample};
pub use walls::SceneWalls;

pub struct PosedScene {
    /// Where in the scene this space has its origin.
    pub origin: DVec3,
    pub eye: Eye,
    /// All that is opaque, and so all that techniques and rays see.
    pub instances: Vec<Instance>,
    /// What is blended over the final picture. Its indices follow those of `instances`.
    pub glass: Vec<Instance>,
    /// How many of the scene's objects these come from.
    pub objects: usize,
    pub lights: Vec<Light>,
    /// For each surface that a light lies on, that light's index and the normal on the side that it shines to.
    pub mounts: Vec<(usize, DVec3)>,
    /// Around every instance and all glass, and never flat.
    pub bounds: Aabb,
    pub ambient: Vec3,
    pub hemisphere: Option<Hemisphere>,
    pub background: Vec3,
}

/// A mesh in place: an object, or one node of it.
pub struct Instance {
    /// Its place among the instances.
    pub index: usize,
    /// Which of the scene's objects it belongs to.
    pub object: usize,
    pub model: Arc<Model>,
    /// One for each part of the mesh.
    pub materials: Vec<Material>,
    pub world_from_mesh: DMat4,
    pub mesh_from_world: DMat4,
    pub bounds: Aabb,
    pub casts: bool,
    /// The plane of a `plane` shape.
    pub plane: Option<DVec4>,
}

impl PosedScene {
    /// `aspect` is the picture's width over its height.
    pub fn new(scene: &Scene, time: f64, aspect: f64) -> Self {
        let camera = scene.camera_at(time);
        let origin = camera.position;
        let (mut instances, mut glass) = (Vec::new(), Vec::new());
        for (number, object) in scene.objects.iter().enumerate() {
            for (model, scene_from_mesh) in object.placed(time) {
                let (mesh, world_from_mesh) = (&model.mesh, DMat4::from_translation(-origin) * scene_from_mesh);
                let mesh_from_world = world_from_mesh.inverse();
                let plane = mesh_from_world.transpose() * DVec4::Y;
                let list: &mut Vec<Instance> = if model.is_glass { &mut glass } else { &mut instances };
                list.push(Instance {
                    index: list.len(),
                    object: number,
                    model: model.clone(),
                    materials: mesh.parts.iter().map(|part| object.material(part.material)).collect(),
                    world_from_mesh,
                    mesh_from_world,
                    bounds: mesh.bounds.transformed(world_from_mesh),
                    casts: object.casts && !model.is_glass,
                    plane: object.is_plane().then(|| plane / plane.truncate().length()),
                });
            }
        }
        glass.iter_mut().for_each(|glass| glass.index += instances.len());
        let bounds = instances.iter().chain(&glass).fold(Aabb::EMPTY, |all, instance| all.union(instance.bounds));
        // An animation may scale everything to nothing for a while.
        let bounds =
            if bounds.is_empty() { scene.bounds(time).transformed(DMat4::from_translation(-origin)) } else { bounds };
        let bounds = bounds.grown(1e-4 * bounds.radius());
        let lights = scene.lights.iter().map(|light| light.at(time));
        Self {
            origin,
            eye: Eye::among(&camera, origin, bounds, aspect, &Vec::from_iter(instances.iter().chain(&glass))),
            instances,
            glass,
            objects: scene.objects.len(),
            lights: lights.map(|light| Light { position: light.position - origin, ..light }).collect(),
            mounts: Vec::new(),
            bounds,
            ambient: scene.ambient,
            hemisphere: scene.hemisphere,
            background: scene.background,
        }
    }

    /// The instance or the glass with an index.
    pub fn instance(&self, index: usize) -> &Instance {
        self.instances.get(index).unwrap_or_else(|| &self.glass[index - self.instances.len()])
    }

    /// From the scene's own coordinates, in which matrices are shown.
    pub fn world_from_scene(&self) -> DMat4 {
        DMat4::from_translation(-self.origin)
    }

    /// A homogeneous point of the world, in the scene's own coordinates.
    pub fn in_scene(&self, point: DVec4) -> DVec4 {
        point + (self.origin * point.w).extend(0.0)
    }

    pub fn casters(&self) -> impl Iterator<Item = &Instance> + Clone {
        self.instances.iter().filter(|instance| instance.casts)
    }
}

impl Instance {
    pub fn mesh(&self) -> &Mesh {
        &self.model.mesh
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        let kind = match &self.model.source {
            ModelSource::Shape(shape) => (*shape).into(),
            ModelSource::File(path) => path.file_stem().unwrap_or_default().to_string_lossy(),
        };
        format!("object {} ({kind})", self.object)
    }

    /// A negative scale turns anticlockwise faces clockwise.
    pub fn is_mirrored(&self) -> bool {
        self.world_from_mesh.determinant() < 0.0
    }

    pub fn has_cut_outs(&self) -> bool {
        self.materials.iter().any(|material| material.texture.as_ref().is_some_and(|texture| texture.cut_out))
    }

    /// The mesh as seen from a point of the world.
    pub fn facing_test(&self, from: DVec4, opened: bool) -> FacingTest<'_> {
        FacingTest::new(self.mesh(), self.mesh_from_world * from, opened)
    }

    /// The corners of the mesh's own box, which turns with it and so fits closer than `bounds`.
    pub fn corners(&self) -> [DVec3; 8] {
        self.mesh().bounds.corners().map(|corner| self.world_from_mesh.transform_point3(corner))
    }

    /// Points whose hull holds all of this that is inside some planes: from its box, or more `closely` from its blocks.
    pub fn hull_within(&self, planes: &[DVec4], closely: bool) -> Vec<DVec3> {
        let blocks = if closely { &self.mesh().blocks } else { std::slice::from_ref(&self.mesh().bounds) };
        self.hull_of_boxes(blocks.iter().copied(), planes)
    }

    /// Points whose hull holds the parts of some boxes, in the mesh's space, that are inside some planes of the world.
    pub fn hull_of_boxes(&self, boxes: impl Iterator<Item = Aabb>, planes: &[DVec4]) -> Vec<DVec3> {
        let mut points = Vec::new();
        let local: Vec<DVec4> = planes.iter().map(|&plane| self.world_from_mesh.transpose() * plane).collect();
        for block in boxes.filter(|block| block.touches(&local)) {
            if local.iter().any(|&plane| block.touches(&[-plane])) {
                points.extend(Convex::cuboid(block).clipped(&local).points());
            } else {
                points.extend(block.corners());
            }
        }
        points.into_iter().map(|point| self.world_from_mesh.transform_point3(point)).collect()
    }

    /// The planes of the mesh's own box, made just thick enough to have an inside.
    pub fn planes(&self) -> [DVec4; 6] {
        self.mesh().bounds.grown(1e-5).planes().map(|plane| self.mesh_from_world.transpose() * plane)
    }

    /// Those of some planes that have part of the mesh's box outside them, in the mesh's space and with unit normals.
    pub fn planes_that_cut(&self, planes: &[DVec4]) -> Vec<Vec4> {
        let local = planes.iter().map(|&plane| self.world_from_mesh.transpose() * plane);
        let cutting = local.filter(|&plane| self.mesh().bounds.touches(&[-plane]) && plane.truncate() != DVec3::ZERO);
        cutting.map(|plane| (plane / plane.truncate().length()).as_vec4()).collect()
    }

    /// False only if the mesh's box lies wholly outside one of the planes.
    pub fn touches(&self, planes: &[DVec4]) -> bool {
        let into_mesh = self.world_from_mesh.transpose();
        planes.iter().all(|&plane| self.mesh().bounds.touches(&[into_mesh * plane]))
    }
}
