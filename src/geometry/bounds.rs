//! Bounding boxes and spheres.

use glam::{BVec3, DMat4, DVec3, DVec4, Vec3};

/// An axis-aligned box. The empty box has `min` above `max`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
    /// The clip volume in normalised device coordinates.
    pub const CLIP_CUBE: Self = Self { min: DVec3::NEG_ONE, max: DVec3::ONE };

    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { min: point, max: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn centre(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// From its nearest point, which is 0 inside it.
    pub fn distance(self, point: DVec3) -> f64 {
        point.distance(point.clamp(self.min, self.max))
    }

    /// Half the diagonal.
    pub fn radius(self) -> f64 {
        self.size().length() / 2.0
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn contains(self, point: DVec3) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    /// Bits 0, 1 and 2 of the index choose `max` in x, y and z.
    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The six planes of the box, positive inside.
    pub fn planes(self) -> [DVec4; 6] {
        std::array::from_fn(|i| match (DVec3::AXES[i / 2], i % 2) {
            (axis, 0) => axis.extend(-self.min[i / 2]),
            (axis, _) => (-axis).extend(self.max[i / 2]),
        })
    }

    /// A conservative test for frustum culling: false only if the box lies wholly outside one of the planes.
    pub fn touches(self, planes: &[DVec4]) -> bool {
        let (centre, half) = (self.centre().extend(1.0), self.size() / 2.0);
        planes.iter().all(|plane| plane.dot(centre) + plane.truncate().abs().dot(half) >= 0.0)
    }

    /// The box around this one after an affine transform.
    pub fn transformed(self, matrix: DMat4) -> Self {
        Self::around(self.corners().map(|corner| matrix.transform_point3(corner)))
    }
}

/// A bounding sphere in a mesh's own space.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sphere {
    pub centre: Vec3,
    pub radius: f32,
}

impl Sphere {
    /// A bounding sphere centred on the points' bounding box. It is not minimal.
    pub fn around(points: impl Iterator<Item = Vec3> + Clone) -> Self {
        let centre = Aabb::around(points.clone().map(Vec3::as_dvec3)).centre().as_vec3();
        let radius = points.map(|point| point.distance_squared(centre)).fold(0.0, f32::max).sqrt();
        Self { centre, radius }
    }
}
