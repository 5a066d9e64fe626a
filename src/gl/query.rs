//! Occlusion queries.

use glow::HasContext;

use super::{Gl, QueryTarget, creation_failed};
use crate::Result;

/// A count of the samples that some drawing produced, which may not be ready yet.
pub struct Query {
    gl: Gl,
    id: glow::Query,
}

impl Gl {
    /// Counts the samples that pass the depth and stencil tests while `draw` runs.
    pub fn samples_passed(&self, draw: impl FnOnce() -> Result<()>) -> Result<Query> {
        // SAFETY: the context is current.
        let query = Query { gl: self.clone(), id: unsafe { self.0.raw.create_query() }.map_err(creation_failed)? };
        self.record("glBeginQuery", &[&QueryTarget::SamplesPassed, &"query"]);
        // SAFETY: the query is alive.
        unsafe { self.0.raw.begin_query(glow::SAMPLES_PASSED, query.id) };
        let drawn = draw();
        call!(self, "glEndQuery", end_query(QueryTarget::SamplesPassed));
        drawn.map(|()| query)
    }
}

impl Query {
    /// Waits for the count.
    pub fn result(&self) -> u64 {
        // SAFETY: the query is alive and has ended.
        let count = unsafe { self.gl.0.raw.get_query_parameter_u32(self.id, glow::QUERY_RESULT) };
        self.gl.record("glGetQueryObjectuiv", &[&"query", &"GL_QUERY_RESULT", &"&samples"]);
        count.into()
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        // SAFETY: the query is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_query(self.id) };
    }
}
