//! The winit window: event handling and redraw scheduling.

use std::rc::Rc;
use std::sync::Mutex;
use std::time::Instant;

use egui_glow::EguiGlow;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Theme, Window, WindowId};

use super::panels::{self, theme};
use super::{Opening, Stopwatch, Viewer};
use crate::gl::Gl;
use crate::{Error, Feature, Profile, Renderer, Result};

/// A connection to the window system. A process can make only one. Its user events carry the time at which the next
/// frame is due.
pub struct Screen(EventLoop<Instant>);

pub struct Launch {
    pub opening: Opening,
    /// The picture's size in logical pixels. The panels are added around it.
    pub size: [u32; 2],
    pub profile: Profile,
    pub without: Vec<Feature>,
}

impl Screen {
    /// `None` if there is no display.
    pub fn connect() -> Option<Self> {
        EventLoop::with_user_event().build().ok().map(Self)
    }

    /// Shows the viewer until it is closed, or until the stopwatch has all its frames.
    pub fn show(self, launch: Launch, stopwatch: Option<&mut Stopwatch>) -> Result<()> {
        let waker = self.0.create_proxy();
        let mut app = App { launch: Some(launch), open: None, stopwatch, waker, due: None, outcome: Ok(()) };
        let ran = self.0.run_app(&mut app);
        app.outcome.and(ran.map_err(|cause| Error::Driver(format!("the window system failed: {cause}"))))
    }
}

struct App<'a> {
    launch: Option<Launch>,
    open: Option<OpenWindow>,
    stopwatch: Option<&'a mut Stopwatch>,
    waker: EventLoopProxy<Instant>,
    due: Option<Instant>,
    outcome: Result<()>,
}

/// Fields drop in this order, so that the OpenGL context outlives its objects.
struct OpenWindow {
    viewer: Viewer,
    painter: Painter,
    gl: Gl,
    window: Rc<Window>,
    title: String,
    hidden: bool,
}

/// Frees egui's OpenGL objects when dropped.
struct Painter(EguiGlow);

impl Drop for Painter {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

impl OpenWindow {
    fn new(events: &ActiveEventLoop, launch: Launch, waker: EventLoopProxy<Instant>) -> Result<Self> {
        let mut size = egui::Vec2::from(launch.size.map(|side| side as f32)) + panels::SURROUND;
        if let Some(monitor) = events.primary_monitor().or_else(|| events.available_monitors().next()) {
            let room: LogicalSize<f32> = monitor.size().to_logical(monitor.scale_factor());
            size = size.min(egui::vec2(0.96 * room.width, 0.9 * room.height)).floor();
        }
        let size = size.max(panels::MIN_WINDOW);
        let attributes = Window::default_attributes()
            .with_title("shadowlab")
            .with_theme(Some(Theme::Dark))
            .with_inner_size(LogicalSize::new(size.x, size.y))
            .with_min_inner_size(LogicalSize::new(panels::MIN_WINDOW.x, panels::MIN_WINDOW.y));
        let (gl, window) = Gl::windowed(events, attributes, launch.profile)?;
        let painter = Painter(EguiGlow::new(events, gl.glow(), None, Some(window.scale_factor() as f32), false));
        let (context, waker) = (&painter.0.egui_ctx, Mutex::new(waker));
        context.set_request_repaint_callback(move |request| {
            if let (Some(due), Ok(waker)) = (Instant::now().checked_add(request.delay), waker.lock()) {
                waker.send_event(due).ok();
            }
        });
        let renderer = Renderer::on(gl.clone()).without(&launch.without);
        if let Opening::Scene(setup) = &launch.opening {
            setup.shot.check(&setup.side().scene, gl.driver())?;
        }
        let viewer = Viewer::new(context, renderer, launch.profile, launch.opening)?;
        window.request_redraw();
        Ok(Self { viewer, painter, gl, window, title: String::new(), hidden: false })
    }

    fn is_visible(&self) -> bool {
        let size = self.window.inner_size();
        !self.hidden && size.width > 0 && size.height > 0
    }

    fn draw(&mut self) -> Result<()> {
        let Painter(egui) = &mut self.painter;
        egui.run(&self.window, |ui| self.viewer.show(ui));
        self.gl.make_current()?;
        self.gl.reclaim();
        self.gl.bind_window();
        egui.painter.clear(self.window.inner_size().into(), theme::PANEL.to_normalized_gamma_f32());
        egui.paint(&self.window);
        self.window.pre_present_notify();
        self.gl.swap_buffers()?;
        let title = self.viewer.title();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}

impl ApplicationHandler<Instant> for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.launch.take().map(|launch| OpenWindow::new(events, launch, self.waker.clone())) {
            Some(Ok(open)) => self.open = Some(open),
            Some(Err(error)) => self.outcome = Err(error),
            None => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        self.due = Some(self.due.map_or(due, |earlier| earlier.min(due)));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|open| !open.viewer.closing && self.outcome.is_ok()) else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => open.viewer.closing = true,
            WindowEvent::RedrawRequested if open.is_visible() => {
                self.due = None;
                self.outcome = open.draw();
                if let Some(stopwatch) = &mut self.stopwatch {
                    stopwatch.lap(&mut open.viewer);
                }
            }
            WindowEvent::RedrawRequested => {}
            event => {
                match event {
                    WindowEvent::Resized(size) => open.gl.resize_window(size.width, size.height),
                    WindowEvent::Occluded(hidden) => open.hidden = hidden,
                    _ => {}
                }
                if open.painter.0.on_window_event(&open.window, &event).repaint {
                    open.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = self.open.as_ref().filter(|open| !open.viewer.closing && self.outcome.is_ok()) else {
            return events.exit();
        };
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            open.window.request_redraw();
        }
        events.set_control_flow(self.due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The window, its context and the clipboard must be dropped while the window system is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
