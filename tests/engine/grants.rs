//! What a script may reach outside itself.

use microcaml::Console;
use microcaml::engine::{Access, Host};

use super::{blamed, compile, link, result_of};

#[test]
fn each_access_needs_its_own_grant() {
    let all =
        [Access::Console, Access::Files, Access::Clock, Access::Environment, Access::Arguments];
    for (name, access) in [
        ("open_in", Access::Files),
        ("Scanf.Scanning.from_file", Access::Files),
        ("Sys.readdir", Access::Files),
        ("Sys.time", Access::Clock),
        ("Sys.getenv", Access::Environment),
        ("Sys.argv", Access::Arguments),
        ("Scanf.scanf", Access::Console),
        ("Format.printf", Access::Console),
    ] {
        let text = format!("let () = ignore {name}");
        let script = compile(&text);
        assert_eq!(Vec::from_iter(script.accesses()), [access], "{name}");
        let others =
            all.into_iter().filter(|other| *other != access).fold(Host::new(), Host::grant);
        assert_eq!(
            blamed(&text, &script.link(&others).unwrap_err()),
            [("MC0028".to_owned(), name)]
        );
        assert!(script.link(&others.grant(access)).is_ok());
    }
}

#[test]
fn no_other_name_gets_round_a_grant() {
    for text in [
        "let f = open_out",
        "module M : sig val remove : string -> unit end = Sys let f () = M.remove \"x\"",
        "module F (X : sig val open_in : string -> in_channel end) = struct let f = X.open_in end module M = F (Stdlib)",
        "module S = Set.Make (struct type t = string let compare a _ = Bool.to_int (Sys.file_exists a) end)",
    ] {
        assert_eq!(
            Vec::from_iter(compile(text).requirements().map(|item| item.name())),
            ["<files>"],
            "{text}"
        );
    }
}

#[test]
fn pure_uses_of_the_same_modules_need_none() {
    let text = "Scanf.sscanf (Format.asprintf \"%d@ %d\" 1 Sys.word_size) \"%d %d\" ( + )";
    assert_eq!(result_of::<i64>(text), Ok(65));
}

#[test]
fn a_host_can_choose_the_arguments() {
    let instance = link("Sys.argv", &Host::new().grant(Access::Arguments));
    let argv = Console::new()
        .arguments(["tool", "x"])
        .run(|| instance.result::<Vec<String>>().unwrap().get());
    assert_eq!(argv.unwrap(), ["tool", "x"]);
}
