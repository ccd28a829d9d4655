//! Measures microcaml against its peers, and prints ratios from that one run.
//!
//! With no argument it runs every workload. Names of workloads select some, `build` measures
//! compile times, `editor` the language server, and `host` the engine's border with Rust.

mod build_times;
mod by_hand;
mod calls;
mod editor;
mod engines;
mod host;
mod table;
mod waiting;
mod workloads;

use engines::Engine;
use workloads::WORKLOADS;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build"] => build_times::print(),
        ["editor"] => editor::print(),
        // Peak memory comes first, before Lua has added to it.
        ["host"] => waiting::print().and_then(|()| host::print()),
        // Each measurement has a process of its own, so that it has a peak memory of its own.
        ["--one", engine, workload] => {
            let engine = Engine::ALL
                .into_iter()
                .find(|known| known.name() == *engine)
                .ok_or("unknown engine")?;
            engine.measure_here(
                WORKLOADS.iter().find(|known| known.name == *workload).ok_or("unknown workload")?,
            )
        }
        names => {
            if let Some(unknown) =
                names.iter().find(|name| WORKLOADS.iter().all(|workload| workload.name != **name))
            {
                return Err(format!("there is no workload `{unknown}`").into());
            }
            table::print(
                WORKLOADS
                    .iter()
                    .filter(|workload| names.is_empty() || names.contains(&workload.name)),
            )
        }
    }
}
