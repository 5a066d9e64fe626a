//! Floors and walls that can shadow nothing, which spares a map its texels and a volume its fragments.
//!
//! A flat side of a mesh is a *wall* if no surface that the eye could see lies in its shadow. What is sunk into it does
//! not count, as long as the side itself hides that from the eye. The test is conservative: it may miss a wall, which
//! then casts like any other face, but leaving a wall out never changes a picture.

use glam::{DVec3, DVec4};

use super::{Eye, Instance, PosedScene};
use crate::geometry::mesh::Flat;
use crate::geometry::{Convex, convex, projection};

/// So many of the largest instances are searched. A smaller wall would save little.
const SEARCHED: usize = 8;

/// The walls for one eye and one light: each instance that has any, with a flag for each of its faces.
pub struct SceneWalls(Vec<(usize, Vec<bool>)>);

impl SceneWalls {
    /// The shadow of a light with a `radius` includes its penumbra.
    pub fn new(scene: &PosedScene, eye: &Eye, light: DVec4, radius: f64) -> Self {
        let mut largest: Vec<&Instance> = scene.instances.iter().collect();
        largest.sort_by(|a, b| b.bounds.radius().total_cmp(&a.bounds.radius()));
        let walls_of = |instance: &&Instance| {
            // The search goes from the largest side down, and ends at the first that casts.
            let area =
                |flat: &Flat| flat.area * (instance.mesh_from_world.transpose() * flat.plane).truncate().length();
            let mut flats: Vec<&Flat> = instance.mesh().flats().iter().collect();
            flats.sort_by(|a, b| area(b).total_cmp(&area(a)));
            let walls = flats.into_iter().take_while(|flat| is_wall(instance, flat, &largest, eye, light, radius));
            let mut flags = Vec::new();
            for &face in walls.flat_map(|flat| &flat.faces) {
                flags.resize(instance.mesh().faces.len(), false);
                flags[face] = true;
            }
            (!flags.is_empty()).then_some((instance.index, flags))
        };
        Self(largest.iter().take(SEARCHED).filter_map(walls_of).collect())
    }

    /// For each face of an instance, whether it is a wall. The list is empty if none is.
    pub fn of(&self, instance: &Instance) -> &[bool] {
        self.0.iter().find(|(index, _)| *index == instance.index).map_or(&[], |(_, flags)| flags)
    }

    /// Whether every face of an instance is a wall.
    pub fn is_all_wall(&self, instance: &Instance) -> bool {
        !self.of(instance).is_empty() && !self.of(instance).contains(&false)
    }
}

fn is_wall(instance: &Instance, flat: &Flat, instances: &[&Instance], eye: &Eye, light: DVec4, radius: f64) -> bool {
    let in_world =
        |flat: &Flat| Vec::from_iter(flat.outline.iter().map(|&at| instance.world_from_mesh.transform_point3(at)));
    let (outline, plane) = (in_world(flat), instance.mesh_from_world.transpose() * flat.plane);
    let plane = plane / plane.truncate().length();
    let sides = pyramid(light, radius, &outline);
    // What touches the plane is not behind it, though rounding may put it there.
    let shadow = |other: &Instance| {
        let touching = Flat::ROUNDING * other.bounds.radius().min(instance.bounds.radius());
        [&[-projection::facing(plane, light) - DVec4::W * touching], &sides[..]].concat()
    };

    let before_near = eye.frustum().before_near();
    let is_opaque =
        flat.is_filled && !instance.has_cut_outs() && convex::clip_polygon(&outline, &before_near).is_empty();
    let hidden =
        [&[-projection::facing(plane, eye.viewpoint())], &pyramid(eye.viewpoint(), 0.0, &outline)[..]].concat();
    let is_hidden = |point: DVec3| is_opaque && hidden.iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0);

    let cannot_shadow = |other: &Instance| {
        let shadow = shadow(other);
        !other.touches(&shadow) || Convex::hexahedron(other.corners()).clipped(&shadow).points().all(is_hidden)
    };
    let cannot_shadow_itself = || {
        let is_cut = !Convex::hexahedron(instance.corners()).clipped(&before_near).is_empty();
        let facing = instance.facing_test(eye.viewpoint(), instance.has_cut_outs() || is_cut);
        let is_seen =
            |other: &&Flat| !(other.solid && facing.hides_backs_of_solids()) || facing.faces(other.plane.as_vec4());
        let (mut seen, shadow) = (instance.mesh().flats().iter().filter(is_seen), shadow(instance));
        seen.all(|other| {
            std::ptr::eq(other, flat) || convex::clip_polygon(&in_world(other), &shadow).into_iter().all(is_hidden)
        })
    };
    instances.iter().all(|other| other.index == instance.index || cannot_shadow(other)) && cannot_shadow_itself()
}

/// The planes through each edge of a convex polygon, positive inside, around all that it hides from any part of a
/// sphere. The sphere's centre is homogeneous.
fn pyramid(apex: DVec4, radius: f64, polygon: &[DVec3]) -> Vec<DVec4> {
    let centre = polygon.iter().sum::<DVec3>() / polygon.len() as f64;
    let side = |(&from, &to): (&DVec3, &DVec3)| {
        let (along, to_apex) = ((to - from).normalize_or_zero(), projection::toward(apex, from));
        let across = to_apex.reject_from_normalized(along);
        let inward = along.cross(across).normalize_or_zero();
        let inward = inward * inward.dot(centre - from).signum();
        // The plane is turned about the edge until it touches the sphere. An edge inside the sphere bounds nothing.
        let sine = radius / across.length();
        let normal = inward * (1.0 - sine * sine).sqrt() - across.normalize_or_zero() * sine;
        if sine < 1.0 { projection::plane_through(from, normal) } else { DVec4::ZERO }
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(side).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;

    const FLOOR: &str = "{ shape = 'plane', scale = 9 }";
    const ROOM: &str = "{ shape = 'box', scale = 9 }";

    /// How many faces of the first object are walls.
    fn walls(eye: [f64; 3], light: [f64; 3], objects: &[&str]) -> usize {
        let text = format!(
            "camera = {{ position = {eye:?}, target = [0, 0, 0] }}\nlight = [{{ kind = 'point', position = {light:?} }}]\nobject = [{}]",
            objects.join(", ")
        );
        let scene = PosedScene::new(&Scene::parse(&text, "test.toml").unwrap(), 0.0, 1.5);
        let walls = SceneWalls::new(&scene, &scene.eye, scene.light_centre(0).position, 0.0);
        walls.of(&scene.instances[0]).iter().filter(|&&is_wall| is_wall).count()
    }

    #[test]
    fn a_floor_is_a_wall_unless_the_eye_can_see_into_its_shadow() {
        let (above, below, light) = ([3.0, 4.0, 5.0], [3.0, -4.0, 5.0], [-2.0, 8.0, 1.0]);
        let (sunk, beside) = ("{ shape = 'sphere' }", "{ shape = 'sphere', translate = [14, -4, 0] }");
        assert_eq!(walls(above, light, &[FLOOR, sunk]), 2);
        assert_eq!(walls(below, light, &[FLOOR, sunk]), 0);
        assert_eq!(walls([20.0, 4.0, 0.0], light, &[FLOOR, beside]), 0);
        assert_eq!(walls(above, light, &["{ shape = 'plane', scale = 9, texture = 'builtin:fence' }", sunk]), 0);
    }

    #[test]
    fn a_room_is_all_wall_only_with_the_light_inside() {
        assert_eq!(walls([3.0, 4.0, 5.0], [1.0, 2.0, 0.0], &[ROOM]), 12);
        assert!(walls([3.0, 4.0, 5.0], [1.0, 20.0, 0.0], &[ROOM]) <= 10);
    }

    #[test]
    fn a_slab_is_all_wall_only_while_its_unlit_sides_are_out_of_sight() {
        let (slab, light) = ("{ shape = 'box', scale = [9, 1, 9], translate = [0, -1, 0] }", [-20.0, 8.0, 1.0]);
        assert_eq!(walls([3.0, 4.0, 5.0], light, &[slab]), 12);
        assert!(walls([20.0, 4.0, 5.0], light, &[slab]) <= 2);
    }
}
