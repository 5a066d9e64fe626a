//! Everything that is made once and used for many frames: programs, textures, framebuffers and meshes.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::preprocessor::FILES;
use super::{Content, RenderTarget, Shader};
use crate::gl::{ALL_LAYERS, Attribute, Framebuffer, Gl, Program, Texture, TextureDesc, Usage, VertexArray};
use crate::{Result, limits};

/// Something unused for this many pictures is freed. Two techniques side by side take turns well within it.
const MAX_IDLE_FRAMES: u64 = 8;

/// The name of a shadow map's texture. Slides show how one is made, so an outline does not fold that away.
pub const SHADOW_MAP: &str = "shadow_map";

/// One triangle that covers the viewport.
pub(super) const SCREEN_TRIANGLE: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];

struct CacheEntry {
    value: Rc<dyn Any>,
    used: u64,
    /// Holds the thing whose address is in the key, so that no other can take that address.
    #[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "it is held, and only the viewer reads it"))]
    owner: Option<Box<dyn Any>>,
}

struct CachedProgram {
    program: Rc<Program>,
    /// When a program with a user's shader was last used. Each edit makes another, so these expire. Built-in programs
    /// have `None`, and stay.
    used: Option<u64>,
}

pub struct ResourceCache {
    gl: Gl,
    programs: RefCell<HashMap<u64, CachedProgram>>,
    entries: RefCell<HashMap<(TypeId, u64), CacheEntry>>,
    clock: Cell<u64>,
    textures_used: RefCell<HashMap<u64, usize>>,
}

fn hash(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

impl ResourceCache {
    pub fn new(gl: &Gl) -> Self {
        let (programs, entries, clock, textures_used) = Default::default();
        Self { gl: gl.clone(), programs, entries, clock, textures_used }
    }

    /// Marks the start of a picture, and frees what has not been used for a while.
    pub fn tick(&self) {
        self.clock.set(self.clock.get() + 1);
        let is_recent = |used: u64| used + MAX_IDLE_FRAMES >= self.clock.get();
        self.entries.borrow_mut().retain(|_, entry| is_recent(entry.used));
        self.programs.borrow_mut().retain(|_, cached| cached.used.is_none_or(is_recent));
    }

    /// Frees all but the programs, so that the next frame shows the calls that set it up.
    pub fn clear(&self) {
        self.entries.take();
    }

    /// Frees all that frames have drawn, since one that was stopped may have left it half done. Meshes and images stay.
    #[cfg(feature = "viewer")]
    pub fn forget_drawings(&self) {
        self.entries.borrow_mut().retain(|_, entry| entry.owner.is_some());
    }

    /// The memory of the textures that were asked for since this was last called.
    pub fn take_bytes_used(&self) -> usize {
        self.textures_used.take().values().sum()
    }

    pub(super) fn program(&self, shader: &Shader) -> Result<Rc<Program>> {
        let (key, now) = (hash(shader.variant()), self.clock.get());
        if let Some(cached) = self.programs.borrow_mut().get_mut(&key) {
            cached.used = cached.used.and(Some(now));
            return Ok(cached.program.clone());
        }
        let program = Rc::new(shader.compile(&self.gl)?);
        let is_built_in = program.sources.iter().all(|(name, _)| FILES.iter().any(|(file, _)| file == name));
        let used = (!is_built_in).then_some(now);
        self.programs.borrow_mut().insert(key, CachedProgram { program: program.clone(), used });
        Ok(program)
    }

    fn entry<T: 'static>(
        &self,
        key: u64,
        owner: impl FnOnce() -> Option<Box<dyn Any>>,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Rc<T>> {
        let (key, used) = ((TypeId::of::<T>(), key), self.clock.get());
        let known = self.entries.borrow_mut().get_mut(&key).and_then(|entry| {
            entry.used = used;
            entry.value.clone().downcast().ok()
        });
        if let Some(value) = known {
            return Ok(value);
        }
        let value = Rc::new(make()?);
        self.entries.borrow_mut().insert(key, CacheEntry { value: value.clone(), used, owner: owner() });
        Ok(value)
    }

    /// The value of this type under a key, made on first use.
    pub fn kept<T: 'static>(&self, key: impl Hash, make: impl FnOnce() -> Result<T>) -> Result<Rc<T>> {
        self.entry(hash(key), || None, make)
    }

    /// The value of this type that belongs to a model or an image, made on first use and kept out of the listing.
    pub fn derived<T: 'static, S: 'static>(&self, source: &Arc<S>, make: impl FnOnce() -> Result<T>) -> Result<Rc<T>> {
        self.entry(Arc::as_ptr(source) as u64, || Some(Box::new(source.clone())), || self.gl.unlisted(make))
    }

    pub(super) fn screen_triangle(&self) -> Result<Rc<VertexArray>> {
        self.kept("screen", || VertexArray::new(&self.gl, &SCREEN_TRIANGLE, &[Attribute::Floats(2)], Usage::Static))
    }

    /// A texture to work in. Its contents and parameters are whatever its last user left.
    pub fn texture(&self, name: &'static str, desc: TextureDesc) -> Result<Rc<Texture>> {
        self.texture_for((), name, desc)
    }

    /// One of several working textures that have the same name, which `key` tells apart.
    pub fn texture_for(&self, key: impl Hash, name: &'static str, desc: TextureDesc) -> Result<Rc<Texture>> {
        limits::TEXTURE_BYTES.check(desc.bytes())?;
        let key = hash((key, name, desc));
        self.textures_used.borrow_mut().insert(key, desc.bytes());
        self.kept(key, || {
            self.create(name, format_args!("create_texture({name})"), || Texture::new(&self.gl, name, desc))
        })
    }

    fn create<T>(&self, texture: &str, line: impl Display, create: impl FnOnce() -> T) -> T {
        if texture == SHADOW_MAP {
            self.gl.why("make it once, before the first frame");
            return create();
        }
        self.gl.fold(line, create)
    }

    /// A framebuffer on the given textures, and on one layer of those that are arrays.
    pub fn framebuffer(
        &self,
        color: Option<&Rc<Texture>>,
        depth: Option<&Rc<Texture>>,
        layer: u32,
    ) -> Result<Rc<Framebuffer>> {
        self.kept((color.map(Rc::as_ptr), depth.map(Rc::as_ptr), layer), || {
            let first = color.or(depth);
            let name = first.map(|texture| Framebuffer::name_for(texture, layer)).unwrap_or_default();
            // Of an array's many framebuffers, the first is example enough.
            let texture = first.filter(|_| layer == 0 || layer == ALL_LAYERS).map_or("", |texture| texture.name);
            self.create(texture, format_args!("create_framebuffer({name})"), || {
                Framebuffer::new(&self.gl, color, depth, layer)
            })
        })
    }

    /// A render target on a colour texture and perhaps a depth texture. `content` tells the views what the colour
    /// means.
    pub fn color_target(
        &self,
        content: Content,
        color: &Rc<Texture>,
        depth: Option<&Rc<Texture>>,
        layer: u32,
    ) -> Result<RenderTarget> {
        Ok(RenderTarget {
            framebuffer: self.framebuffer(Some(color), depth, layer)?,
            content: Some(content),
            why: None,
        })
    }

    /// A render target with no colour, for passes that write only depth or stencil.
    pub fn depth_target(&self, depth: &Rc<Texture>, layer: u32) -> Result<RenderTarget> {
        Ok(RenderTarget { framebuffer: self.framebuffer(None, Some(depth), layer)?, content: None, why: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::user_shader::UserShader;
    use crate::gl::Profile;

    #[test]
    fn only_a_users_program_expires_and_only_when_it_is_idle() {
        let cache = ResourceCache::new(&Gl::offscreen(Profile::Core).unwrap());
        let built_in = Shader::new(&["points.vert", "depth_only.frag"]);
        let users = |lit: u32| {
            let text = format!("float visibility(vec4 light_clip, vec3 normal, vec3 to_light) {{ return {lit}.0; }}");
            let user = UserShader { name: "mine.glsl", text, offered: Vec::new(), own: Vec::new() };
            built_in.clone().linking(&Arc::new(user), [])
        };
        let shaders = [built_in.clone(), users(0), users(1)];
        let programs = shaders.each_ref().map(|shader| Rc::downgrade(&cache.program(shader).unwrap()));
        for _ in 0..=MAX_IDLE_FRAMES {
            cache.tick();
            cache.program(&shaders[2]).unwrap();
        }
        assert_eq!(programs.map(|program| program.upgrade().is_some()), [true, false, true]);
    }
}
