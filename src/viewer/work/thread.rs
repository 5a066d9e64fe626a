//! The thread that owns the renderer and its OpenGL context, so that the window answers while a frame is drawn.

use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use egui::Context;

use crate::technique::Capabilities;
use crate::viewer::job::Job;
use crate::{Error, Renderer, Result};

type Errand = Box<dyn FnOnce(&mut Renderer) + Send>;

/// Dropping it waits for its last job, so that must have been stopped.
pub struct RenderThread {
    pub capabilities: Capabilities,
    running: Option<(Sender<Errand>, JoinHandle<()>)>,
}

impl RenderThread {
    /// `make` is called on the new thread.
    pub fn start(make: impl FnOnce() -> Result<Renderer> + Send + 'static) -> Result<Self> {
        let ((errands, queue), (greeting, greeted)) = (mpsc::channel::<Errand>(), mpsc::channel());
        let serve = move || {
            let made = make();
            greeting.send(made.as_ref().map(|renderer| Capabilities::of(&renderer.context)).map_err(Error::clone)).ok();
            let Ok(mut renderer) = made else { return };
            renderer.context.interactive = true;
            queue.into_iter().for_each(|errand| errand(&mut renderer));
        };
        let failed = |cause: &dyn ToString| Error::Driver(format!("the render thread failed: {}", cause.to_string()));
        // A driver's shader compiler may count on the stack of a main thread.
        let builder = std::thread::Builder::new().name("render".into()).stack_size(8 << 20);
        let thread = builder.spawn(serve).map_err(|cause| failed(&cause))?;
        Ok(Self { capabilities: greeted.recv().map_err(|cause| failed(&cause))??, running: Some((errands, thread)) })
    }

    /// Queues work behind whatever the thread is doing.
    pub fn submit<T: Send + 'static>(
        &self,
        context: &Context,
        work: impl FnOnce(&mut Renderer) -> T + Send + 'static,
    ) -> Job<T> {
        let (job, runner) = Job::new(context);
        let errand = move |renderer: &mut Renderer| {
            if runner.run(|| work(renderer)) {
                renderer.context.cache.forget_drawings();
            }
        };
        if let Some((errands, _)) = &self.running {
            errands.send(Box::new(errand)).ok();
        }
        job
    }
}

impl Drop for RenderThread {
    fn drop(&mut self) {
        if let Some((errands, thread)) = self.running.take() {
            drop(errands);
            thread.join().ok();
        }
    }
}
