//! A game loop. Scripts hold entities, register callbacks and share a library. The world and the
//! score are Rust's, so they survive when the scripts are loaded again.
//!
//! `cargo run --example game -- examples/scripts/game` plays a frame for each empty line of its
//! input, and loads the scripts again on `reload`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::{fs, io};

use anyhow::{Context, Result};
use microcaml::Limits;
use microcaml::engine::{Callback, Data, Host, Instance, Loader};

#[derive(Data, Clone, Default)]
#[microcaml(opaque)]
struct Entity(Rc<RefCell<f64>>);

#[derive(Data, Default)]
struct Score {
    points: u32,
}

type World = Rc<RefCell<BTreeMap<String, Entity>>>;
type OnFrame = Callback<fn(&mut Score)>;

struct Scripts {
    on_frame: Rc<RefCell<Vec<OnFrame>>>,
    /// The callbacks work for as long as this lives.
    _instance: Instance<'static>,
}

fn load(folder: &Path, world: &World) -> Result<Scripts> {
    let on_frame = Rc::new(RefCell::new(Vec::new()));
    let (world, handlers) = (world.clone(), on_frame.clone());
    let find_or_spawn = move |name: String| world.borrow_mut().entry(name).or_default().clone();
    let host = Host::new()
        .function("entity.named", find_or_spawn)
        .function("entity.position", |entity: &Entity| *entity.0.borrow())
        .function("entity.move", |entity: &Entity, by: f64| *entity.0.borrow_mut() += by)
        .function("on_frame", move |handler: OnFrame| handlers.borrow_mut().push(handler))
        .limits(Limits::new().steps(10_000));
    let text = fs::read_to_string(folder.join("main.ml"))?;
    let loader = Loader::new().host(&host).directory(folder);
    let instance = loader.compile("main.ml", text)?.link(&host)?;
    instance.run()?;
    Ok(Scripts { on_frame, _instance: instance })
}

fn main() -> Result<()> {
    let folder = std::env::args().nth(1).context("usage: game FOLDER")?;
    let (world, mut score) = (World::default(), Score::default());
    let mut scripts = load(folder.as_ref(), &world)?;
    for line in io::stdin().lines() {
        if line?.trim() == "reload" {
            match load(folder.as_ref(), &world) {
                Ok(new) => scripts = new,
                Err(error) => eprintln!("keeping the old scripts: {error:#}"),
            }
            continue;
        }
        // A handler may register another, so the list is not borrowed while they run.
        let handlers = scripts.on_frame.borrow().clone();
        for handler in handlers {
            handler.call(&mut score).unwrap_or_else(|error| eprintln!("{error:#}"));
        }
        world.borrow().iter().for_each(|(name, entity)| print!("{name} {}, ", entity.0.borrow()));
        println!("score {}", score.points);
    }
    Ok(())
}
