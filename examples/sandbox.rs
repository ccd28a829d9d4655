//! Untrusted scripts, each stopped by one limit. The host carries on.

use std::error::Error;
use std::thread;
use std::time::Duration;

use microcaml::engine::{Budget, Host, Language, Script};
use microcaml::{Interrupt, Limits};

fn run(text: &str, limits: Limits) -> Result<i64, Box<dyn Error>> {
    let budget = Budget::new().work(10_000_000).memory(16 << 20);
    let script = Script::compile_within(&budget, Language::Ml, "upload.ml", text)?;
    let instance = script.link(&Host::new().limits(limits))?;
    Ok(instance.result::<i64>()?.get()?)
}

fn report(text: &str, limits: Limits) {
    match run(text, limits) {
        Ok(value) => println!("gave {value}"),
        Err(error) => println!("{}", error.to_string().lines().next().unwrap_or_default()),
    }
}

fn main() {
    let limits = Limits::new().steps(1_000_000).depth(1_000).memory(1 << 20);
    report("try while true do () done; 0 with _ -> 0", limits.clone());
    report("let rec dive n = 1 + dive (n + 1) in dive 0", limits.clone());
    report("let rec hoard text = hoard (text ^ text) in hoard \"x\" + 0", limits.clone());
    report("print_endline \"let me out\"; 0", limits.clone());

    let interrupt = Interrupt::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(Duration::from_millis(50));
            interrupt.trigger();
        });
        report("while true do () done; 0", Limits::new().interrupt(&interrupt));
    });

    report("List.fold_left (+) 0 (List.init 100 succ)", limits);
}
