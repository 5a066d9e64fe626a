//! The thread that owns the renderer and its OpenGL context, so that the window answers while a frame is drawn.

use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use egui::Context;

use crate::gl::Gl;
use crate::render::DriverChoice;
use crate::technique::Capabilities;
use crate::viewer::job::Job;
use crate::{Error, Renderer, Result};

type Errand = Box<dyn FnOnce(&mut Renderer) + Send>;

/// The thread that owns the renderer. Dropping it waits for its last job, so that job must be stopped first.
pub struct RenderThread {
    /// The driver that was asked for, which a copied command line repeats.
    pub choice: DriverChoice,
    pub capabilities: Capabilities,
    /// The window's context.
    pub window: Gl,
    /// Whether the window's context can show this thread's textures. If not, pictures are read back.
    pub shares_textures: bool,
    running: Option<(Sender<Errand>, JoinHandle<()>)>,
}

impl RenderThread {
    /// Starts the thread on a context that shares the window's textures, unless another GPU was chosen or the driver
    /// cannot.
    pub fn beside(window: &Gl, choice: DriverChoice) -> Result<Self> {
        let is_chosen = choice.gpu.as_ref().is_none_or(|gpu| window.driver().is_called(gpu));
        let sharing = || {
            let spare = window.spare(choice.profile)?;
            Self::start(window, &choice, true, move |choice| Ok(choice.renderer_on(spare.adopt()?)))
        };
        match is_chosen.then(sharing) {
            Some(Ok(thread)) => Ok(thread),
            _ => Self::start(window, &choice, false, DriverChoice::renderer),
        }
    }

    /// Starts the thread, which calls `make` to get its context.
    fn start(
        window: &Gl,
        choice: &DriverChoice,
        shares_textures: bool,
        make: impl FnOnce(&DriverChoice) -> Result<Renderer> + Send + 'static,
    ) -> Result<Self> {
        let ((errands, queue), (greeting, greeted)) = (mpsc::channel::<Errand>(), mpsc::channel());
        let (choice, asked) = (choice.clone(), choice.clone());
        let serve = move || {
            let made = make(&asked);
            greeting.send(made.as_ref().map(|renderer| Capabilities::of(&renderer.context)).map_err(Error::clone)).ok();
            let Ok(mut renderer) = made else { return };
            renderer.context.interactive = true;
            queue.into_iter().for_each(|errand| errand(&mut renderer));
        };
        let failed = |cause: &dyn ToString| Error::Driver(format!("the render thread failed: {}", cause.to_string()));
        // A driver's shader compiler may count on the stack of a main thread.
        let builder = std::thread::Builder::new().name("render".into()).stack_size(8 << 20);
        let thread = builder.spawn(serve).map_err(|cause| failed(&cause))?;
        let capabilities = greeted.recv().map_err(|cause| failed(&cause))??;
        Ok(Self { choice, capabilities, window: window.clone(), shares_textures, running: Some((errands, thread)) })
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
