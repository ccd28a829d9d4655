//! The language server, over its protocol. `tests/languages/ide.rs` has the answers themselves.

mod client;

use client::{Client, range};
use serde_json::{Value, json};

fn any(_: &[Value]) -> bool {
    true
}

fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[test]
fn an_error_has_its_evidence_and_a_fix_that_removes_it() {
    let mut client = Client::start(&[], &[]);
    client.open("a.ml", "ocaml", "let a = 1\r\nlet s = \"🐫é\" let f x = x *. 2\r\n");
    let [error] = &client.diagnostics("a.ml", any)[..] else { panic!() };
    assert_eq!((&error["code"], &error["range"]), (&json!("MC0003"), &range([1, 29], [1, 30])));
    assert_eq!(error["relatedInformation"][0]["location"]["range"], range([1, 26], [1, 28]));
    let asked = json!({ "range": error["range"], "context": { "diagnostics": [] } });
    let fix = client.ask("codeAction", "a.ml", [0, 0], asked)[0].take();
    assert_eq!(fix["title"], "write `2.0` instead of `2`");
    let edit = &fix["edit"]["changes"][client.uri("a.ml")][0];
    client.edit("a.ml", &edit["range"], edit["newText"].as_str().unwrap());
    assert_eq!(client.diagnostics("a.ml", any), [] as [Value; 0]);
    let hover = client.ask("hover", "a.ml", [1, 30], json!({}));
    assert_eq!(
        (&hover["contents"]["value"], &hover["range"]),
        (&json!("```ocaml\nfloat\n```"), &range([1, 29], [1, 32]))
    );
    assert_eq!(client.finish(), 0);
}

#[test]
fn each_language_is_known_by_its_extension_or_its_name() {
    let mut client = Client::start(&[], &[]);
    let files = [
        ("a.poly", "", "let x = 1 + True;", "MC0003"),
        ("a.mod", "", "val x = () ()", "MC0008"),
        ("a.mypl", "", "void main() { int x = true }", "MC0031"),
        ("a.ml", "microcaml-course", "def x = 1 + true;;", "MC0003"),
    ];
    for (name, language, text, code) in files {
        client.open(name, language, text);
        assert_eq!(client.diagnostics(name, any)[0]["code"], code, "{name}");
        assert_eq!(
            client.ask("documentSymbol", name, [0, 0], json!({})).as_array().unwrap().len(),
            1
        );
    }
}

#[test]
fn names_are_followed_across_files() {
    let files =
        [("lib.ml", "(* 🐫 *) let twice x = 2 * x\r\n"), ("other.ml", "open Lib\nlet y = twice 2")];
    let mut client = Client::start(&[], &files);
    client.open("main.ml", "ocaml", "let n = Lib.twice 1");
    let found = client.ask("definition", "main.ml", [0, 13], json!({}));
    assert_eq!(found, json!([{ "uri": client.uri("lib.ml"), "range": range([0, 13], [0, 18]) }]));
    let all = client.ask(
        "references",
        "main.ml",
        [0, 13],
        json!({ "context": { "includeDeclaration": true } }),
    );
    assert_eq!(each(&all, "uri"), ["lib.ml", "main.ml", "other.ml"].map(|name| client.uri(name)));
    let edits = client.ask("rename", "main.ml", [0, 13], json!({ "newName": "double" }));
    assert_eq!(
        edits["changes"][client.uri("other.ml")],
        json!([{ "range": range([1, 8], [1, 13]), "newText": "double" }])
    );
    let refusal = client.ask("prepareRename", "main.ml", [0, 9], json!({}));
    assert_eq!(refusal["message"], "this module is named after its file");
}

#[test]
fn an_unsaved_edit_reaches_the_files_that_use_it() {
    let mut client = Client::start(&[], &[("lib.ml", "let x = 1")]);
    client.open("main.ml", "ocaml", "let n = Lib.x + 1");
    client.diagnostics("main.ml", <[_]>::is_empty);
    client.open("lib.ml", "ocaml", "let x = (");
    let errors = client.diagnostics("main.ml", any);
    assert!(
        errors[0]["message"].as_str().unwrap().starts_with("in `lib.ml`: expected"),
        "{errors:?}"
    );
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": client.uri("lib.ml") } }),
    );
    assert!(client.diagnostics("main.ml", any).is_empty());
}

#[test]
fn the_hosts_names_come_from_the_interface_beside_a_script() {
    let mut client = Client::start(&[], &[("host.mli", "val fee : int\nval log : string -> unit")]);
    client.open("a.ml", "ocaml", "let n = $fee\nlet m = $");
    let offered = client.ask("completion", "a.ml", [1, 9], json!({}));
    assert_eq!(
        (each(&offered, "label"), each(&offered, "detail")),
        (vec!["fee", "log"], vec!["int", "string -> unit"])
    );
    assert_eq!(
        client.ask("definition", "a.ml", [0, 10], json!({}))[0]["uri"],
        client.uri("host.mli")
    );
    let hints = client.ask("inlayHint", "a.ml", [0, 0], json!({ "range": range([0, 0], [0, 12]) }));
    assert_eq!(each(&hints, "label"), [" : int"]);
    client.open("host.mli", "ocaml.interface", "val fee : integer");
    assert_eq!(client.diagnostics("host.mli", any)[0]["code"], "MC0002");
}

#[test]
fn a_script_in_a_macro_is_answered_and_not_diagnosed() {
    let rust = r##"fn main() { let text = "microcaml! { 🐫";
    microcaml::microcaml! { #![native] pub mod m {
        /// Twice as much.
        let double x = 2 * x // don't )
        let raw = r#"a"b"# ^ $name let n = double 1
        let m = List.
    } }
    microcaml! { #![lang = "poly"] let f x = x + 1; }
    let unfinished = (
"##;
    let mut client = Client::start(&[], &[]);
    client.open("main.rs", "rust", rust);
    let mut hover = |at| client.ask("hover", "main.rs", at, json!({}))["contents"]["value"].take();
    assert_eq!(hover([4, 44]), "```ocaml\nval double : int -> int\n```\n\nTwice as much.");
    assert_eq!(hover([4, 13]), "```ocaml\nval raw : string\n```");
    assert_eq!(hover([7, 45]), "```ocaml\nx : Int\n```");
    assert_eq!(hover([0, 17]), Value::Null);
    assert_eq!(
        client.ask("definition", "main.rs", [4, 44], json!({}))[0]["range"],
        range([3, 12], [3, 18])
    );
    assert!(
        each(&client.ask("completion", "main.rs", [5, 21], json!({})), "label")
            .contains(&"fold_left")
    );
    client.open("a.ml", "ocaml", "");
    assert_eq!(client.receive()["params"]["uri"], client.uri("a.ml"));
}

#[test]
fn no_malformed_message_ends_the_server() {
    let mut client = Client::start(&[], &[]);
    let bodies = [
        ("{oops", -32700),
        ("[]", -32600),
        (r#"{"id":7}"#, -32600),
        (r#"{"id":1.5,"method":"x"}"#, -32600),
    ];
    for (body, code) in bodies {
        client.send(body);
        assert_eq!(client.receive()["error"]["code"], code, "{body}");
    }
    client.send_raw(
        b"\xff junk\r\n\r\nContent-Length: many\r\n\r\n{}Content-Length: 99999999999\r\n\r\n{}",
    );
    client.notify("textDocument/didOpen", json!({ "textDocument": 3 }));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(client.ask("hover", "closed.ml", [0, 0], json!({})), Value::Null);
    client.edit("closed.ml", &range([0, 0], [0, 0]), "x");
    client.open("a.ml", "ocaml", "let s = \"🐫\"\n");
    client.edit("a.ml", &range([99, 0], [0, 10]), "\"");
    assert_eq!(client.ask("hover", "a.ml", [0, 8], json!({}))["range"], range([0, 8], [0, 10]));
    assert_eq!(client.ask("hover", "a.ml", [u32::MAX, u32::MAX], json!({})), Value::Null);
    assert_eq!(client.finish(), 0);
}

#[test]
fn a_request_amid_edits_is_about_the_text_before_it() {
    let mut client = Client::start(&["--lang", "ml"], &[]);
    client.open("script", "", "");
    for (column, letter) in (0..).zip("let x = (1, 2.5)".chars()) {
        client.edit("script", &range([0, column], [0, column]), &letter.to_string());
        let hover = client.ask("hover", "script", [0, 4], json!({}));
        assert_eq!(hover.is_null(), column < 4, "{column}: {hover}");
    }
    assert_eq!(
        client.ask("hover", "script", [0, 4], json!({}))["contents"]["value"],
        "```ocaml\nval x : int * float\n```"
    );
    client.diagnostics("script", <[_]>::is_empty);
}

#[test]
fn a_renaming_does_not_hide_a_name_of_a_file_that_opens_the_module() {
    let mut client = Client::start(&[], &[("a.ml", "let bar = 1\nopen Lib\nlet n = bar")]);
    client.open("lib.ml", "ocaml", "let foo = 2");
    let refusal = client.ask("rename", "lib.ml", [0, 4], json!({ "newName": "bar" }));
    assert_eq!(refusal["message"], "with that name, `a.ml` would no longer mean the same");
}

#[test]
fn another_files_error_is_shown_at_the_module_that_leads_to_it() {
    let files =
        [("fine.ml", "let a = 1"), ("lib.ml", "let b = Deep.c"), ("deep.ml", "let c = 1 + true")];
    let mut client = Client::start(&[], &files);
    client.open("main.ml", "ocaml", "(* Library *)\nlet x = Fine.a + Lib.b");
    assert_eq!(client.diagnostics("main.ml", any)[0]["range"], range([1, 17], [1, 20]));
    let offered = client.ask("completion", "main.ml", [1, 9], json!({}));
    let names = each(&offered, "label");
    assert!(names.contains(&"Fine") && !names.contains(&"Main"), "{names:?}");
}

#[test]
fn a_broken_interface_does_not_hide_a_scripts_syntax_errors() {
    let mut client = Client::start(&[], &[("host.mli", "val a :")]);
    client.open("main.ml", "ocaml", "let x = 1\nlet y = )");
    assert_eq!(client.diagnostics("main.ml", any)[1]["range"], range([1, 8], [1, 9]));
}

#[test]
fn no_name_is_offered_in_a_rust_comment() {
    let mut client = Client::start(&[], &[]);
    client.open("a.rs", "rust", "microcaml! { let one = 1 in // see o\n /* a */ o }");
    assert_eq!(client.ask("completion", "a.rs", [0, 36], json!({})), json!([]));
    assert_eq!(client.ask("completion", "a.rs", [1, 9], json!({}))[0]["label"], "one");
}
