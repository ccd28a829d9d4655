//! What someone who edits a script, and has never seen the Rust, is told of a mistake.

use std::collections::BTreeMap;

use microcaml::engine::{Data, Host};

use crate::{blamed, compile, link};

#[derive(Data, Debug)]
struct Upstream {
    port: u16,
}

#[derive(Data, Debug)]
#[microcaml(deny_unknown_fields)]
struct Config {
    #[microcaml(default)]
    tls: Option<String>,
    up: Vec<Upstream>,
    #[microcaml(default)]
    weights: BTreeMap<String, u8>,
}

/// The words that the error is on, and its message.
fn refusal(text: &str) -> (&str, String) {
    let rejection = link(text, &Host::new()).result::<Config>().unwrap_err();
    let (_, words) = blamed(text, &rejection).remove(0);
    (words, rejection.diagnostics()[0].message().replace("engine::operators::", ""))
}

#[test]
fn a_mismatch_is_on_its_field() {
    let check = |text, words, message: &str| assert_eq!(refusal(text), (words, message.to_owned()));
    check(
        "let web = { port = \"80\" };;\n{ up = [web] }",
        "port = \"80\"",
        "`up[_].port` is a `string`, but the host needs `int`",
    );
    check("{ up = []; tsl = Some \"a\" }", "tsl = Some \"a\"", "`Config` has no field `tsl`");
    check(
        "{ up = if true then [{ prot = 1 }] else [] }",
        "{ prot = 1 }",
        "at `up[_]`, `Upstream` needs the field `port`, which the script's record lacks",
    );
}

#[test]
fn a_failed_conversion_has_its_path_and_its_place() {
    let failure = |text| link(text, &Host::new()).result::<Config>().unwrap().get().unwrap_err();
    let error = failure(
        "let base = { up = [{ port = 1 };\n  { port = 70000 }]; tls = None };;\n{ base with tls = None }",
    );
    assert_eq!(error.path(), Some("up[1].port"));
    assert_eq!(
        error.to_string(),
        "test.ml:2:5: at `up[1].port`, the script's number 70000 does not fit `u16`"
    );
    let error = failure("{ up = []; weights = [\"a\", 1;\n\"b\", 256] }");
    assert_eq!((error.path(), error.location().unwrap().line), (Some("weights[\"b\"]"), 2));
}

#[test]
fn so_has_a_result_and_an_argument() {
    let host = Host::new().function("open", |upstream: Upstream| upstream.port);
    let instance = link("let make n =\n  { port = n }\nlet use n = $open (make n) + 0", &host);
    let error = instance.function::<fn(i64) -> Upstream>("make").unwrap().call(-1).unwrap_err();
    assert!(error.to_string().starts_with("test.ml:2:5: at `port`"), "{error}");
    let error = instance.function::<fn(i64) -> i64>("use").unwrap().call(-1).unwrap_err();
    assert!(error.to_string().starts_with("test.ml:3:13: at `port`"), "{error}");
}

#[test]
fn a_field_that_the_host_lacks_is_blamed_where_it_is_used() {
    let text = "let one = 1 let next up = up.prot + one";
    let rejection = link(text, &Host::new()).function::<fn(Upstream) -> i64>("next").unwrap_err();
    assert_eq!(blamed(text, &rejection), [("MC0028".into(), "prot")]);
    assert!(rejection.to_string().contains("did you mean `port`?"), "{rejection}");

    let text = "$open { port = true }";
    let rejection =
        compile(text).link(&Host::new().function("open", |_: Upstream| ())).unwrap_err();
    assert_eq!(blamed(text, &rejection), [("MC0028".into(), "port = true")]);
}
