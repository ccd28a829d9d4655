//! Tries every shape at 1 MB, each in a process of its own, and prints those that break a promise.
//!
//! `all [EVERY [FIRST]]` tries every so manyth. `one NUMBER` tries one, and `show NUMBER` prints it.
//! It needs Linux, and a release build.

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Duration;

use microcaml::Limits;
use microcaml::engine::Budget;
use microcaml_shapes::{Shape, Trial, all};

const SOURCE_BYTES: usize = 1_000_000;
const MOST_TIME: Duration = Duration::from_secs(2);
const MOST_RESIDENT_BYTES: u64 = 300_000_000;
const STEPS: u64 = 1_000_000;
const MOST_RUNNING_TIME: Duration = Duration::from_secs(4);
const MEMORY: usize = 1 << 20;
/// The limit is checked after a small allocation, and the collector needs room to work in.
const MOST_RUNNING_BYTES: u64 = 2 << 20;
const MOST_LEAKED_BYTES: i64 = 128 << 10;
/// A child that runs this long is taken to hang. One that maps this many kB is stopped.
const GUARD: &str = "ulimit -v 4000000; exec timeout 30 \"$@\"";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number =
        |position: usize| arguments.get(position).map(|text| text.parse::<usize>()).transpose();
    let shapes = all();
    let chosen = number(1)?.and_then(|number| shapes.get(number));
    let is_sound = match (arguments.first().map(String::as_str), chosen) {
        (Some("all"), _) => {
            try_all(&shapes, number(1)?.unwrap_or(1).max(1), number(2)?.unwrap_or(0))?
        }
        (Some("one"), Some(shape)) => try_here(shape)?,
        (Some("show"), Some(shape)) => {
            println!("{}", shape.text(SOURCE_BYTES));
            true
        }
        _ => {
            return Err(
                "usage: microcaml-shapes all [EVERY [FIRST]] | one NUMBER | show NUMBER".into()
            );
        }
    };
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn try_all(shapes: &[Shape], every: usize, first: usize) -> Result<bool, Box<dyn Error>> {
    let mut failures = 0;
    for (number, shape) in shapes.iter().enumerate().skip(first).step_by(every) {
        let child = Command::new("sh")
            .args(["-c", GUARD, "sh"])
            .arg(std::env::current_exe()?)
            .args(["one", &number.to_string()])
            .output()?;
        let report = [child.stdout, child.stderr]
            .map(|text| String::from_utf8_lossy(&text).into_owned())
            .concat();
        let verdict = if child.status.success() {
            "ok".to_owned()
        } else {
            format!("FAILED ({}) {shape:?}", child.status)
        };
        failures += usize::from(!child.status.success());
        println!("{number} {} {verdict}", report.trim().replace('\n', " "));
    }
    println!("{failures} failed");
    Ok(failures == 0)
}

fn try_here(shape: &Shape) -> Result<bool, Box<dyn Error>> {
    let limits = Limits::new().steps(STEPS).memory(MEMORY);
    let Trial { outcome, compiling, running, leaked } =
        shape.try_out(SOURCE_BYTES, &Budget::new(), &limits);
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
    let resident = peak.ok_or("no peak memory")?.parse::<u64>()? << 10;
    println!(
        "compiling {} ms, {} MB resident; running {} ms, {} kB, {} kB left; {outcome}",
        compiling.time.as_millis(),
        resident / 1_000_000,
        running.time.as_millis(),
        running.bytes / 1000,
        leaked / 1000
    );
    Ok(compiling.time <= MOST_TIME
        && running.time <= MOST_RUNNING_TIME
        && resident <= MOST_RESIDENT_BYTES
        && running.bytes <= MOST_RUNNING_BYTES
        && leaked <= MOST_LEAKED_BYTES)
}
