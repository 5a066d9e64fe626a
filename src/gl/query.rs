//! Occlusion and timer queries.

use glow::HasContext;

use super::enums::Argument;
use super::{Gl, QueryTarget, creation_failed};
use crate::Result;

/// A number that the GPU works out, which may not be ready yet.
pub struct Query {
    gl: Gl,
    id: glow::Query,
}

/// The time that the GPU took over some commands.
pub struct GpuTimer {
    /// A timestamp. With none, `end` is itself the time that elapsed.
    start: Option<Query>,
    end: Query,
}

impl Gl {
    fn query(&self) -> Result<Query> {
        // SAFETY: the context is current.
        Ok(Query { gl: self.clone(), id: unsafe { self.0.raw.create_query() }.map_err(creation_failed)? })
    }

    fn query_over<T>(&self, target: QueryTarget, draw: impl FnOnce() -> T) -> Result<(T, Query)> {
        let query = self.query()?;
        self.record("glBeginQuery", &[&target, &"query"]);
        // SAFETY: the query is alive.
        unsafe { self.0.raw.begin_query(target.raw(), query.id) };
        let drawn = draw();
        call!(self, "glEndQuery", end_query(target));
        Ok((drawn, query))
    }

    /// Counts the samples that pass the depth and stencil tests while `draw` runs.
    pub fn samples_passed(&self, draw: impl FnOnce() -> Result<()>) -> Result<Query> {
        self.query_over(QueryTarget::SamplesPassed, draw).and_then(|(drawn, query)| drawn.map(|()| query))
    }

    /// Times the commands of `draw` on the GPU's clock. Timers do not nest.
    pub fn timed<T>(&self, draw: impl FnOnce() -> T) -> Result<(T, GpuTimer)> {
        // macOS has no timestamps, and llvmpipe's elapsed time is that of one tile.
        if cfg!(target_os = "macos") {
            return self
                .query_over(QueryTarget::TimeElapsed, draw)
                .map(|(drawn, end)| (drawn, GpuTimer { start: None, end }));
        }
        // SAFETY: the query is alive.
        let timestamp = || self.query().inspect(|query| unsafe { self.0.raw.query_counter(query.id, glow::TIMESTAMP) });
        let (start, drawn) = (timestamp()?, draw());
        Ok((drawn, GpuTimer { start: Some(start), end: timestamp()? }))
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

    fn nanoseconds(&self) -> u64 {
        // SAFETY: the query is alive and has ended.
        unsafe { self.gl.0.raw.get_query_parameter_u64(self.id, glow::QUERY_RESULT) }
    }
}

impl GpuTimer {
    /// Waits for the time, in milliseconds.
    pub fn ms(&self) -> f64 {
        self.end.nanoseconds().saturating_sub(self.start.as_ref().map_or(0, Query::nanoseconds)) as f64 / 1e6
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        // SAFETY: the query is ours, and its context is alive.
        unsafe { self.gl.0.raw.delete_query(self.id) };
    }
}
