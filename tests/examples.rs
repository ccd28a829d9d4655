//! Runs each program in `examples/`.

#![allow(clippy::unwrap_used)]

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::Once;
use std::{env, fs};

use serde_json::{Value, json};

fn example(name: &str) -> Command {
    static BUILD: Once = Once::new();
    // After `cargo test --workspace`, this has nothing to build.
    BUILD.call_once(|| {
        let arguments = ["build", "--quiet", "--workspace", "--examples", "--profile", PROFILE];
        assert!(Command::new(env!("CARGO")).args(arguments).status().unwrap().success());
    });
    Command::new(
        env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples").join(name),
    )
}

const PROFILE: &str = if cfg!(debug_assertions) { "test" } else { "release" };

/// An example that answers each line of its input.
struct Dialogue {
    child: Child,
    answers: BufReader<ChildStdout>,
    log: BufReader<ChildStderr>,
}

impl Dialogue {
    fn with(name: &str, scripts: &Path) -> Dialogue {
        let mut command = example(name);
        command.arg(scripts).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        Dialogue { log: BufReader::new(child.stderr.take().unwrap()), answers, child }
    }

    fn ask(&mut self, line: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{line}").unwrap();
        (&mut self.answers).lines().next().unwrap().unwrap()
    }

    fn wait_for_log(&mut self, words: &str) {
        assert!((&mut self.log).lines().any(|line| line.unwrap().contains(words)), "{words}");
    }

    /// The rest of its log.
    fn end(mut self) -> String {
        assert!(self.child.wait().unwrap().success());
        std::io::read_to_string(self.log).unwrap()
    }
}

/// Replaces the file in one step, so that a watcher never sees half of it.
fn edit(path: &Path, old: &str, new: &str) {
    let (text, draft) = (fs::read_to_string(path).unwrap(), path.with_extension("new"));
    assert!(text.contains(old), "{text}");
    fs::write(&draft, text.replace(old, new)).unwrap();
    fs::rename(draft, path).unwrap();
}

fn check(name: &str, expected: &[&str]) {
    let output = example(name).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout).unwrap().lines().collect::<Vec<_>>(), expected);
}

#[test]
fn tour() {
    check(
        "tour",
        &[
            "10! = 3628800",
            "1 + 2 = 3",
            "Typed Scripts",
            "area = 4",
            "distance = 5",
            "x' = 1",
            "twice : ('a -> 'a) -> 'a -> 'a",
            "Err(\"uncaught exception Not_found\")",
            "from MyPL",
        ],
    );
}

#[test]
fn pricing() {
    check("pricing", &["walk-in: 30.00", "regular: 22.00", "hopeful: no coupon is called FREE"]);
}

#[test]
fn sandbox() {
    check(
        "sandbox",
        &[
            "upload.ml:1:5: the step limit is reached",
            "upload.ml:1:22: stack overflow: calls are nested past the depth limit",
            "upload.ml:1:28: out of memory: the memory limit is reached",
            "`print_endline` needs input or output, which the host has not granted [MC0028]",
            "upload.ml:1:1: interrupted",
            "gave 5050",
        ],
    );
}

#[test]
fn reload_keeps_the_old_rules_when_the_new_ones_are_wrong() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rules.ml");
    fs::copy("examples/scripts/shipping.ml", &path).unwrap();
    let mut shop = Dialogue::with("reload", &path);
    assert_eq!(shop.ask("1500"), "600");
    for (rules, expected) in [
        ("let cost parcel = parcel.grams + \"fee\"", "600"),
        ("let cost parcel = parcel.ounces + 1", "600"),
        ("let cost parcel = parcel.grams / 10", "150"),
    ] {
        fs::write(&path, rules).unwrap();
        assert_eq!(shop.ask("1500"), expected);
    }
    let complaints = shop.end();
    assert_eq!(complaints.matches("keeping the old rules").count(), 2);
    assert!(complaints.contains("rules.ml:1:34") && complaints.contains("ounces"), "{complaints}");
}

#[test]
fn service_answers_in_json_and_follows_its_rules_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("quote.ml");
    fs::copy("examples/scripts/quote.ml", &path).unwrap();
    let mut service = Dialogue::with("service", &path);
    let mut quote = |lines| {
        let reply = service.ask(&json!({ "id": "a", "lines": lines }).to_string());
        serde_json::from_str::<Value>(&reply).unwrap()
    };
    let order = json!([{ "sku": "tea", "count": 12 }, { "sku": "jam", "count": 1 }]);
    assert_eq!(quote(order), json!({ "id": "a", "cents": 3100 }));
    let unsold = quote(json!([{ "sku": "ink", "count": 1 }]))["error"].to_string();
    assert!(unsold.ends_with(":3:28: a host function failed: ink is not sold here\""), "{unsold}");
    let misfit = quote(json!([{ "sku": "tea", "count": "1" }]))["error"].to_string();
    assert!(misfit.contains("at `lines[0].count`"), "{misfit}");

    let dozen = r#"{ "id": 1, "lines": [{ "sku": "tea", "count": 12 }] }"#;
    edit(&path, "$price line.sku", "$price 1");
    service.wait_for_log("keeping the old rules");
    assert!(service.ask(dozen).contains("2700"));
    edit(&path, "$price 1", "$price line.sku * 2");
    service.wait_for_log("reloaded");
    assert!(service.ask(dozen).contains("5400"));
    assert_eq!(service.end(), "");
}

#[test]
fn game_keeps_its_world_when_its_library_changes() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["main.ml", "steering.ml"] {
        fs::copy(Path::new("examples/scripts/game").join(name), folder.path().join(name)).unwrap();
    }
    let library = folder.path().join("steering.ml");
    let mut game = Dialogue::with("game", folder.path());
    assert_eq!(game.ask(""), "fox 1, hare 2, score 1");
    edit(&library, "min speed", "min 9");
    assert_eq!(game.ask("reload\n"), "fox 2, hare 4, score 2");
    edit(&library, "min 9", "min 9.");
    assert_eq!(game.ask("reload\n"), "fox 6, hare 6, score 2");
    let log = game.end();
    assert!(log.starts_with("keeping the old scripts") && log.contains("steering.ml:3:"), "{log}");
}

#[test]
fn config_names_the_line_and_the_field_of_each_mistake() {
    let folder = tempfile::tempdir().unwrap();
    let read = |old, new| {
        let path = folder.path().join("proxy.ml");
        fs::copy("examples/scripts/proxy.ml", &path).unwrap();
        edit(&path, old, new);
        let output = example("config").arg("proxy.ml").current_dir(&folder).output().unwrap();
        assert_eq!(output.status.success(), output.stderr.is_empty());
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert_eq!(
        read("timeout = Some 2.5;", ""),
        "LeastBusy, timeout None\neast is 10.0.0.1:8080\nspare is 10.0.1.1:80\nwest is 10.0.0.2:8080\n"
    );
    for (old, new, place, words) in [
        ("LeastBusy", "LeastBussy", "proxy.ml:3:13", "`LeastBusy`"),
        ("timeout", "timeuot", "proxy.ml:4:3", "`timeout`"),
        ("2.5", "2", "proxy.ml:4:", "`float`"),
        ("= 80 ", "= 80000 ", "proxy.ml:8:38", "`upstreams[\"spare\"].port`"),
        ("10.0.1.1", "10.0.1", "proxy.ml:8:16", "\"10.0.1\" is not valid"),
    ] {
        let complaint = read(old, new);
        assert!(complaint.contains(place) && complaint.contains(words), "{complaint}");
    }
}
