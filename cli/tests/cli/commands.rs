//! Arguments, exit codes and the forms of output.

use std::process::Command;

use crate::command::{BINARY, accepted, microcaml, outcome_of};

#[test]
fn run_prints_the_last_value_unless_it_is_unit() {
    assert_eq!(
        accepted("run", "ml", "let x = 3;; print_string \"a\";; (x, [-1.5], Some (-2))"),
        "a- : int * float list * int option = (3, [-1.5], Some (-2))"
    );
    assert_eq!(accepted("run", "ml", "1;; print_string \"a\""), "a");
    assert_eq!(accepted("run", "ml", "1;; let x = 2"), "");
    assert_eq!(microcaml(&["run", "-e", "-1"], "").stdout, "- : int = -1\n");
}

#[test]
fn check_prints_a_line_for_each_value_and_runs_nothing() {
    let program = "type t = A;; let (a, ( +! )) = (A, (+)) module M = struct let f x = x end;; print_string $name; 1 / 0";
    let lines = "requires $name : string\nval a : t\nval ( +! ) : int -> int -> int\nval M.f : 'a -> 'a\n- : int";
    assert_eq!(
        (accepted("check", "ml", program), accepted("test", "ml", program)),
        (lines.into(), lines.into())
    );
}

#[test]
fn exit_codes() {
    let code = |arguments: &[&str]| microcaml(arguments, "").code;
    assert_eq!(code(&["run", "-e", "1"]), 0);
    assert_eq!(code(&["run", "-e", "1 +"]), 1);
    assert_eq!(code(&["unify", "f(x)", "g(x)"]), 1);
    assert_eq!(code(&["run", "-e", "1 / 0"]), 3);
    assert_eq!(code(&["run", "-e", "exit 7"]), 7);
    for misuse in [
        &["run"][..],
        &["run", "--lang", "cobol", "-"],
        &["check", "nothing.ml"],
        &["--explain", "MC9999"],
        &["unify", "f(", "x"],
    ] {
        assert_eq!(code(misuse), 2, "{misuse:?}");
    }
}

#[test]
fn json_is_alone_on_stdout() {
    let outcome = microcaml(&["check", "--json", "-e", "\"é\" ^\n  true"], "");
    let expected = concat!(
        r#"{"severity":"error","code":"MC0003","message":"this operand has type `bool`, but `^` needs `string`","#,
        r#""spans":[{"start":9,"end":13,"line":2,"column":3,"label":"expected `string`"},"#,
        r#"{"start":5,"end":6,"line":1,"column":5,"label":"`^` takes `string`"}],"notes":[],"#,
        r#""fixes":[{"message":"write `\"true\"` instead of `true`","#,
        r#""edits":[{"start":9,"end":13,"text":"\"true\""}]}]}"#,
    );
    assert_eq!((outcome.stdout.trim_end(), &*outcome.stderr), (expected, ""));
    let outcome = microcaml(&["run", "--json", "-e", "print_string \"out\"; 1"], "");
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("", "out- : int = 1\n"));
    assert!(
        microcaml(&["run", "--json", "nothing.ml"], "")
            .stdout
            .starts_with(r#"{"severity":"error","code":"MC0035""#)
    );
}

#[test]
fn an_uncaught_exception_is_shown_with_its_arguments_and_place() {
    let outcome =
        microcaml(&["run", "-"], "exception Bad of bool list\nlet () = raise (Bad [true])");
    assert!(
        outcome.stderr.contains("uncaught exception Bad [true]\n --> <stdin>:2:10"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_program_reads_standard_input() {
    let program =
        "let rec sum () = try let n = read_int () in n + sum () with End_of_file -> 0;; sum ()";
    assert_eq!(microcaml(&["run", "-e", program], "1\r\n2\n39").stdout, "- : int = 42\n");
}

#[test]
fn colour_follows_the_environment() {
    let has_colour = |variables: &[(&str, &str)]| {
        outcome_of(
            Command::new(BINARY)
                .args(["check", "-e", "x"])
                .env_clear()
                .envs(variables.iter().copied()),
            "",
        )
        .stderr
        .contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_module_is_the_file_beside_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| std::fs::write(folder.path().join(name), text).unwrap();
    let main = folder.path().join("main.ml");
    let main = main.to_str().unwrap();
    write("main.ml", "let share n = 1 + Lib.divide 6 n;;\n1 + share 0");
    write("lib.ml", "let divide a b = a / b");
    assert_eq!(microcaml(&["check", main], "").stdout, "val share : int -> int\n- : int\n");

    let failure =
        microcaml(&["run", main], "").stderr.replace(main.trim_end_matches("main.ml"), "");
    let notes: Vec<&str> =
        failure.lines().filter_map(|line| line.strip_prefix("  = note: ")).collect();
    assert_eq!(
        notes,
        ["in divide at lib.ml:1:18", "in share at main.ml:1:19", "in <top level> at main.ml:2:5"]
    );

    write("lib.ml", "let divide a b = a /. 2");
    let error = microcaml(&["check", "--json", main], "").stdout;
    assert!(error.contains(r#""start":22"#) && error.contains(r#"lib.ml"}"#), "{error}");

    write("lib.ml", "let divide = Main.share");
    assert!(microcaml(&["check", main], "").stderr.contains("Lib -> Main -> Lib"));
}

#[test]
fn check_reads_a_hosts_interface() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("host.mli");
    let check = |interface, text| {
        std::fs::write(&path, interface).unwrap();
        microcaml(&["check", "--host", path.to_str().unwrap(), "-e", text], "")
    };
    let interface =
        "type tier = Guest | Member of int\n(* by name *)\nval tiers : string -> tier list";
    assert_eq!(
        check(interface, "let guests = List.filter (( = ) Guest) ($tiers \"a\" @ $tiers \"b\")")
            .stdout,
        "requires $tiers : string -> tier list\nval guests : tier list\n"
    );
    assert!(check(interface, "$tiers 1").stderr.contains("<text>:1:8"));
    let broken = check("val tiers : teir", "1");
    assert!(broken.code == 1 && broken.stderr.contains("host.mli:1:13"), "{}", broken.stderr);
}

#[test]
fn arguments_after_the_program_are_its_own() {
    let argv = |given: &[&str]| {
        let program = r#"print_string (String.concat " " (Array.to_list Sys.argv))"#;
        microcaml(&[&["run", "-"], given].concat(), program).stdout
    };
    assert_eq!(argv(&["-5", "one", "--json"]), "- -5 one --json");
    assert_eq!(argv(&["--lang", "ml", "--", "--json"]), "- --json");
}

#[test]
fn what_waits_is_written_however_a_program_ends() {
    for (ending, code) in [("()", 0), ("exit 7", 7), ("raise Exit", 3)] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("out.txt");
        let program = "let out = open_out Sys.argv.(1);; at_exit (fun () -> print_string \"b\");; \
            output_string out \"kept\"; Format.printf \"@[a\";;";
        let outcome = microcaml(&["run", "-", file.to_str().unwrap()], [program, ending].concat());
        assert_eq!((outcome.code, &*outcome.stdout), (code, "ab"));
        assert_eq!(std::fs::read_to_string(file).unwrap(), "kept");
    }
}
