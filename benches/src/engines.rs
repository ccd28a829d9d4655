//! Runs one workload on one engine.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::workloads::{CALLS, Workload};
use crate::{Result, by_hand, calls};

/// A workload is repeated for this many seconds, and its best time counts.
const SECONDS: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Rust,
    Native,
    Ocamlopt,
    Evaluator,
    Ocamlc,
    LuaJit,
    Lua,
    Rhai,
    /// Only for trees: Rust with an `Rc` for each node, which is what the heap's `unsafe` avoids.
    RustRc,
}

#[derive(Clone, Copy)]
pub struct Measurement {
    pub answer: i64,
    pub seconds: f64,
    /// The process's peak after one run.
    pub kibibytes: f64,
}

pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout)?),
        false => {
            Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into())
        }
    }
}

fn path_of(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("workloads/{name}.{extension}"))
}

pub fn source(name: &str, extension: &str) -> std::io::Result<String> {
    fs::read_to_string(path_of(name, extension))
}

impl Engine {
    pub const ALL: [Engine; 9] = [
        Engine::Rust,
        Engine::Native,
        Engine::Ocamlopt,
        Engine::Evaluator,
        Engine::Ocamlc,
        Engine::LuaJit,
        Engine::Lua,
        Engine::Rhai,
        Engine::RustRc,
    ];

    pub fn name(self) -> &'static str {
        ["Rust", "native", "ocamlopt", "evaluator", "ocamlc", "LuaJIT", "Lua", "rhai", "Rc"]
            [self as usize]
    }

    /// LuaJIT is a program here, so it has no host to be called from.
    pub fn runs(self, workload: &Workload) -> bool {
        match self {
            Engine::Rust | Engine::Rhai => workload.by_hand.is_some(),
            Engine::LuaJit => workload.name != CALLS,
            Engine::RustRc => workload.name == "trees",
            _ => true,
        }
    }

    /// Measures in a new process.
    pub fn measure(self, workload: &Workload) -> Result<Measurement> {
        let report = if matches!(self, Engine::Ocamlopt | Engine::Ocamlc) {
            let folder = tempfile::tempdir()?;
            fs::write(
                folder.path().join("main.ml"),
                [source(workload.name, "ml")?, source("driver", "ml")?].concat(),
            )?;
            let library = if self == Engine::Ocamlc { "unix.cma" } else { "unix.cmxa" };
            output_of(
                Command::new(self.name())
                    .args([library, "main.ml", "-o", "main"])
                    .current_dir(&folder),
            )?;
            output_of(Command::new(folder.path().join("main")).arg(workload.size.to_string()))?
        } else if self == Engine::LuaJit {
            let files = ["driver", workload.name].map(|name| path_of(name, "lua"));
            output_of(Command::new("luajit").args(files).arg(workload.size.to_string()))?
        } else {
            output_of(Command::new(std::env::current_exe()?).args([
                "--one",
                self.name(),
                workload.name,
            ]))?
        };
        let [answer, seconds, kibibytes] = report.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(report.into());
        };
        Ok(Measurement {
            answer: answer.parse()?,
            seconds: seconds.parse()?,
            kibibytes: kibibytes.parse()?,
        })
    }

    /// Measures in this process, and prints what `measure` reads.
    pub fn measure_here(self, workload: &Workload) -> Result<()> {
        let name = workload.name;
        let size = || black_box(workload.size);
        match self {
            Engine::Rust => {
                let by_hand = workload.by_hand.ok_or("it has no version in Rust")?;
                report(|| Ok(by_hand(size())))
            }
            Engine::RustRc => report(|| Ok(by_hand::trees_in_rc(size()))),
            Engine::Native => report(|| Ok((workload.native)(size())?)),
            Engine::Evaluator => report(|| Ok((workload.evaluator)(size())?)),
            Engine::Lua => {
                let lua = mlua::Lua::new();
                let function: mlua::Function = lua.load(source(name, "lua")?).eval()?;
                report(|| {
                    Ok(if name == CALLS {
                        calls::lua(size(), &lua, &function)
                    } else {
                        function.call(size())
                    }?)
                })
            }
            Engine::Rhai => {
                let mut engine = rhai::Engine::new();
                calls::register(engine.set_max_call_levels(1000).set_max_expr_depths(0, 0));
                let script = engine.compile(source(name, "rhai")?)?;
                let run = || engine.call_fn(&mut rhai::Scope::new(), &script, "run", (size(),));
                report(|| {
                    Ok(if name == CALLS { calls::rhai(size(), &engine, &script) } else { run() }?)
                })
            }
            Engine::Ocamlopt | Engine::Ocamlc | Engine::LuaJit => {
                Err("it is a program of its own".into())
            }
        }
    }
}

/// The most memory that this process has had.
pub fn peak_kibibytes() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
    Ok(peak.ok_or("no peak memory")?.parse()?)
}

fn report(run: impl Fn() -> Result<i64>) -> Result<()> {
    let once = || {
        let start = Instant::now();
        run().map(|answer| (black_box(answer), start.elapsed().as_secs_f64()))
    };
    let (answer, first) = once()?;
    let peak = peak_kibibytes()?;
    let mut best = first;
    let mut spent = first;
    while spent < SECONDS {
        let (_, seconds) = once()?;
        best = best.min(seconds);
        spent += seconds;
    }
    println!("{answer} {best:.9} {peak}");
    Ok(())
}
