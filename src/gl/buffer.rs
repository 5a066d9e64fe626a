//! Buffers, vertex arrays and draw calls.

use std::ops::Range;

use glow::HasContext;

use super::enums::{Argument, Boolean};
use super::{BufferTarget, DataType, Gl, Primitive, Usage, creation_failed};
use crate::{Error, Result};

/// How many idle objects of a kind are kept. Each holds on to its memory.
const MAX_IDLE: usize = 16;

/// Objects of [`Usage::Stream`] that have been dropped. The next frame fills them again, and so makes none.
#[derive(Default)]
pub(super) struct IdleObjects {
    buffers: Vec<glow::Buffer>,
    /// Each with the number of attributes that it has enabled.
    arrays: Vec<(glow::VertexArray, u32)>,
}

/// Vertices or indices in the driver's memory.
pub struct Buffer {
    gl: Gl,
    id: glow::Buffer,
    /// How many elements it holds.
    len: usize,
    usage: Usage,
}

impl Buffer {
    fn new<T: bytemuck::Pod>(gl: &Gl, data: &[T], usage: Usage) -> Result<Self> {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        if i32::try_from(bytes.len()).is_err() {
            return Err(Error::Invalid(
                "this needs a buffer of over 2 GiB; use fewer triangles, or another technique".into(),
            ));
        }
        let idle = gl.0.idle.borrow_mut().buffers.pop_if(|_| usage == Usage::Stream);
        // SAFETY: the context is current.
        let id = idle.map_or_else(|| unsafe { gl.0.raw.create_buffer() }, Ok).map_err(creation_failed)?;
        let buffer = Self { gl: gl.clone(), id, len: data.len(), usage };
        // Indices go up through this target too, because the other one belongs to whichever vertex array is bound.
        buffer.bind(BufferTarget::Array);
        gl.record("glBufferData", &[&BufferTarget::Array, &bytes.len(), &"data", &usage]);
        // SAFETY: the driver copies exactly the slice.
        unsafe { gl.0.raw.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, usage.raw()) };
        Ok(buffer)
    }

    /// Indices for [`Gl::draw_elements`]. Each must be in range for the vertex array that it is drawn with.
    pub fn indices(gl: &Gl, indices: &[u32], usage: Usage) -> Result<Self> {
        gl.unlisted(|| Self::new(gl, indices, usage))
    }

    pub fn len(&self) -> usize {
        self.len
    }

    fn bind(&self, target: BufferTarget) {
        self.gl.record("glBindBuffer", &[&target, &self.id.0]);
        // SAFETY: the buffer is alive.
        unsafe { self.gl.0.raw.bind_buffer(target.raw(), Some(self.id)) };
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let idle = &mut self.gl.0.idle.borrow_mut().buffers;
        if self.usage == Usage::Stream && idle.len() < MAX_IDLE {
            return idle.push(self.id);
        }
        // SAFETY: the buffer is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_buffer(self.id) };
    }
}

/// One input of a vertex shader. A list of them gives locations 0, 1, ... in the order of a vertex's fields.
#[derive(Clone, Copy)]
pub enum Attribute {
    Floats(i32),
    /// Four 16-bit numbers that the shader sees as 0 to 1.
    Color,
    Ints(i32),
}

/// Vertices, and how a shader reads them.
pub struct VertexArray {
    id: glow::VertexArray,
    vertices: Buffer,
    attributes: u32,
}

impl VertexArray {
    pub fn new<T: bytemuck::Pod>(gl: &Gl, vertices: &[T], attributes: &[Attribute], usage: Usage) -> Result<Self> {
        gl.unlisted(|| {
            let vertices = Buffer::new(gl, vertices, usage)?;
            let idle = gl.0.idle.borrow_mut().arrays.pop_if(|_| usage == Usage::Stream);
            // SAFETY: the context is current.
            let create = || unsafe { gl.0.raw.create_vertex_array() }.map(|id| (id, 0));
            let (id, enabled) = idle.map_or_else(create, Ok).map_err(creation_failed)?;
            let array = Self { id, vertices, attributes: attributes.len() as u32 };
            gl.bind_vertex_array(&array);
            for location in array.attributes..enabled {
                call!(gl, "glDisableVertexAttribArray", disable_vertex_attrib_array(location));
            }
            let (stride, mut offset) = (size_of::<T>() as i32, 0);
            for (attribute, location) in attributes.iter().zip(0_u32..) {
                let (count, kind, bytes) = match *attribute {
                    Attribute::Floats(count) => (count, DataType::Float, 4 * count),
                    Attribute::Color => (4, DataType::UnsignedShort, 8),
                    Attribute::Ints(count) => (count, DataType::Int, 4 * count),
                };
                assert!(offset + bytes <= stride, "an attribute lies outside its vertex");
                let normalized = Boolean(kind != DataType::Float);
                if kind == DataType::Int {
                    call!(
                        gl,
                        "glVertexAttribIPointer",
                        vertex_attrib_pointer_i32(location, count, kind, stride, offset)
                    );
                } else {
                    call!(
                        gl,
                        "glVertexAttribPointer",
                        vertex_attrib_pointer_f32(location, count, kind, normalized, stride, offset)
                    );
                }
                call!(gl, "glEnableVertexAttribArray", enable_vertex_attrib_array(location));
                offset += bytes;
            }
            Ok(array)
        })
    }

    pub fn len(&self) -> usize {
        self.vertices.len
    }
}

impl Drop for VertexArray {
    fn drop(&mut self) {
        let idle = &mut self.vertices.gl.0.idle.borrow_mut().arrays;
        if self.vertices.usage == Usage::Stream && idle.len() < MAX_IDLE {
            return idle.push((self.id, self.attributes));
        }
        // SAFETY: the array is ours, and its context is alive.
        unsafe { self.vertices.gl.0.raw.delete_vertex_array(self.id) };
    }
}

impl Gl {
    fn bind_vertex_array(&self, array: &VertexArray) {
        self.record("glBindVertexArray", &[&array.id.0]);
        // SAFETY: the array is alive.
        unsafe { self.0.raw.bind_vertex_array(Some(array.id)) };
    }

    pub fn draw_arrays(&self, primitive: Primitive, array: &VertexArray, range: Range<usize>) {
        assert!(range.end <= array.len(), "a draw call runs past its vertices");
        if !range.is_empty() {
            self.check_uniforms();
            self.bind_vertex_array(array);
            call!(self, "glDrawArrays", draw_arrays(primitive, range.start as i32, range.len() as i32));
        }
    }

    pub fn draw_elements(&self, primitive: Primitive, array: &VertexArray, indices: &Buffer, range: Range<usize>) {
        assert!(range.end <= indices.len, "a draw call runs past its indices");
        if !range.is_empty() {
            self.check_uniforms();
            self.bind_vertex_array(array);
            indices.bind(BufferTarget::ElementArray);
            let (count, offset) = (range.len() as i32, 4 * range.start as i32);
            call!(self, "glDrawElements", draw_elements(primitive, count, DataType::UnsignedInt, offset));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::Profile;

    #[test]
    fn a_streamed_buffer_is_used_again_and_a_static_one_is_not() {
        let gl = Gl::offscreen(Profile::Auto).unwrap();
        let array = |usage: Usage| VertexArray::new(&gl, &[0.0_f32], &[Attribute::Floats(1)], usage).unwrap();
        let ids = |array: &VertexArray| (array.id, array.vertices.id);
        let streamed = ids(&array(Usage::Stream));
        let fixed = array(Usage::Static);
        assert!(ids(&fixed).0 != streamed.0 && ids(&fixed).1 != streamed.1);
        assert_eq!(ids(&array(Usage::Stream)), streamed);
    }
}
