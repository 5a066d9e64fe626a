//! The six planes of a projection, by name.

use glam::{DMat4, DVec2, DVec4};

use super::Aabb;

/// Each plane is positive inside.
#[derive(Debug, Clone, Copy)]
pub struct Frustum {
    pub left: DVec4,
    pub right: DVec4,
    pub bottom: DVec4,
    pub top: DVec4,
    pub near: DVec4,
    pub far: DVec4,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrustumFace {
    Left,
    Right,
    Bottom,
    Top,
    Near,
    Far,
}

impl Frustum {
    /// Gribb and Hartmann's extraction: the planes of the clip cube, carried back through the matrix.
    pub fn new(clip_from_world: DMat4) -> Self {
        let [left, right, bottom, top, near, far] =
            Aabb::CLIP_CUBE.planes().map(|plane| clip_from_world.transpose() * plane);
        Self { left, right, bottom, top, near, far }
    }

    pub fn planes(self) -> [DVec4; 6] {
        FrustumFace::ALL.map(|face| self.plane(face))
    }

    pub fn plane(self, face: FrustumFace) -> DVec4 {
        match face {
            FrustumFace::Left => self.left,
            FrustumFace::Right => self.right,
            FrustumFace::Bottom => self.bottom,
            FrustumFace::Top => self.top,
            FrustumFace::Near => self.near,
            FrustumFace::Far => self.far,
        }
    }

    pub fn sides(self) -> [DVec4; 4] {
        [self.left, self.right, self.bottom, self.top]
    }

    /// The sides, closed by one more plane.
    pub fn sides_and(self, end: DVec4) -> [DVec4; 5] {
        [self.left, self.right, self.bottom, self.top, end]
    }

    /// The pyramid between the centre of projection and the near plane.
    pub fn before_near(self) -> [DVec4; 5] {
        self.sides_and(-self.near)
    }
}

impl FrustumFace {
    pub const ALL: [Self; 6] = [Self::Left, Self::Right, Self::Bottom, Self::Top, Self::Near, Self::Far];

    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Bottom => "bottom",
            Self::Top => "top",
            Self::Near => "near",
            Self::Far => "far",
        }
    }

    /// The axis of clip space that is constant on it: 0, 1 or 2.
    pub fn axis(self) -> usize {
        match self {
            Self::Left | Self::Right => 0,
            Self::Bottom | Self::Top => 1,
            Self::Near | Self::Far => 2,
        }
    }

    /// The middle of a side's edge of the picture, from -1 to 1.
    pub fn on_screen(self) -> Option<DVec2> {
        match self {
            Self::Left => Some(DVec2::NEG_X),
            Self::Right => Some(DVec2::X),
            Self::Bottom => Some(DVec2::NEG_Y),
            Self::Top => Some(DVec2::Y),
            Self::Near | Self::Far => None,
        }
    }
}
