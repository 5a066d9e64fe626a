//! Tries a shadow technique on an engine's own mesh, camera and light.
//!
//! `cargo run --example engine -- FOLDER [SPEC]` writes the picture and each pass's buffers to the folder.

use std::error::Error;
use std::path::PathBuf;

use shadowlab::{Camera, Light, MeshData, Model, Object, Picture, Profile, Renderer, Scene, Shot, Spec};

/// A pyramid, as an engine's vertex and index buffers hold it.
const POSITIONS: [[f32; 3]; 5] =
    [[-1.0, 0.0, -1.0], [1.0, 0.0, -1.0], [1.0, 0.0, 1.0], [-1.0, 0.0, 1.0], [0.0, 2.0, 0.0]];
const TRIANGLES: [[u32; 3]; 6] = [[0, 1, 2], [0, 2, 3], [1, 0, 4], [2, 1, 4], [3, 2, 4], [0, 3, 4]];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = PathBuf::from(arguments.next().ok_or("usage: engine FOLDER [SPEC]")?);
    let spec: Spec = arguments.next().as_deref().unwrap_or("map:size=512,filter=pcf").parse()?;
    std::fs::create_dir_all(&folder)?;

    let pyramid = Model::new(MeshData::new(&POSITIONS, &TRIANGLES))?;
    let mut scene = Scene::new([
        Object::new(&Model::shape("plane")?).with_scale([8.0; 3]).with_casts(false),
        Object::new(&pyramid).with_translation([-1.5, 0.0, 0.0]).with_color([0.9, 0.35, 0.25]),
        Object::new(&pyramid)
            .with_rotation([180.0, 30.0, 0.0])
            .with_translation([1.5, 2.2, 0.5])
            .with_color([0.3, 0.5, 0.9]),
    ])?;
    scene.set_camera(Camera::perspective([1.0, 5.0, 8.0], [0.5, 0.6, 0.0], 40.0))?;
    scene.set_lights([Light::directional([1.0, -1.4, -0.5]).with_color([1.0, 0.95, 0.85])])?;

    let (renderer, shot) = (Renderer::new(Profile::Auto)?, Shot::sized(640, 360));
    renderer.render(&scene, &spec, &shot)?.save(folder.join("picture.png"))?;

    let score = renderer.score(&scene, &spec, &shot)?;
    println!("{spec}: {:.3}% of pixels differ from ray-traced shadows", score.wrong_percent);

    let save = |pass, buffer, picture: Picture| picture.save(folder.join(format!("pass-{pass}-{buffer}.png")));
    for pass in renderer.passes(&scene, &spec, &shot, |_| true, save)? {
        println!("\n{} ({:.1} ms)", pass.name, pass.ms);
        pass.calls.iter().for_each(|call| println!("    {call}"));
    }
    renderer.take_notes().iter().for_each(|note| eprintln!("warning: {note}"));
    Ok(())
}
