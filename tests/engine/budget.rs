//! What compiling may take.

use microcaml::Interrupt;
use microcaml::engine::{Budget, Host, Language, Script};

use crate::link;

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// The first error's code and message.
fn refusal(budget: Budget, text: &str) -> Option<String> {
    let rejection = Script::compile_within(&budget, Language::Ml, "script.ml", text).err()?;
    let first = &rejection.diagnostics()[0];
    Some(format!("{} {}", first.code(), first.message()))
}

#[test]
fn a_host_can_lower_the_budget() {
    let text = repeat(1000, |index| format!("let f{index} x = x + {index} "));
    assert_eq!(refusal(Budget::new(), &text), None);
    assert_eq!(
        refusal(Budget::new().work(10_000), &text).unwrap(),
        "MC0023 compiling this takes more work than the budget allows"
    );
    assert_eq!(
        refusal(Budget::new().memory(10_000), &text).unwrap(),
        "MC0023 compiling this takes more memory than the budget allows"
    );
    assert_eq!(refusal(Budget::new(), &text), None, "a budget ends with its script");
}

#[test]
fn a_host_can_interrupt_compiling() {
    let interrupt = Interrupt::new();
    let budget = Budget::new().interrupt(&interrupt);
    interrupt.trigger();
    assert_eq!(refusal(budget.clone(), "1 + 1").unwrap(), "MC0039 compiling was interrupted");
    interrupt.reset();
    assert_eq!(refusal(budget, "1 + 1"), None);
}

#[test]
fn modules_that_double_are_refused() {
    let doubled = repeat(60, |index| {
        format!("module M{} = struct include M{index} include M{index} end ", index + 1)
    });
    let text = format!("module M0 = struct let x = 1 end {doubled}");
    assert!(refusal(Budget::new().memory(4 << 20), &text).unwrap().starts_with("MC0023"));
}

/// The meter counts the same on every run, so this is no timed test.
#[test]
fn ordinary_large_programs_take_linear_work() {
    const COUNT: usize = 3000;
    let all = |part: &str| repeat(COUNT, |index| part.replace('#', &index.to_string()));
    let programs = [
        format!("let f = function {} | _ -> 0", all("| # -> #")),
        format!("let f = function {} | _ -> 0", all("| \"#\" -> #")),
        format!("type t = {} let f = function {}", all("| C# of int "), all("| C# x -> x ")),
        format!("type t = {} let f = function {} | _ -> 0", all("| C# "), all("| C#, C# -> 1 ")),
        format!(
            "type t = {{{}}} let r = {{{}}} {}",
            all("f# : int;"),
            all("f# = #;"),
            all("let g# = r.f# ")
        ),
        format!("type t = {{{}}} let f {{{}}} = f0", all("f# : int;"), all("f#;")),
        format!("type t = {{{}}} {}", all("f# : int;"), all("let g# r = {r with f# = 0} ")),
        all("let f# x = x + # "),
        format!("[{}0]", all("$v#;")),
    ];
    for text in programs {
        assert_eq!(refusal(Budget::new().work(1_500 * COUNT as u64), &text), None, "{text:.60}");
    }
}

#[test]
fn a_sparse_switch_finds_its_cases() {
    let cases = repeat(100, |index| format!("| A{index} | B{index} of int "));
    let text = format!(
        "type t = {cases} let f = function A7 -> 1 | B7 n -> n | B99 _ -> 3 | A0 -> 4 | _ -> 0;; List.map f [A7; B7 2; B99 0; A0; A8; B0 5]"
    );
    let result = link(&text, &Host::new()).result::<Vec<i64>>().unwrap().get();
    assert_eq!(result, Ok(vec![1, 2, 3, 4, 0, 0]));
}

#[test]
fn a_message_is_cut_short() {
    let name = "a".repeat(100_000);
    let rejection =
        Script::compile("script.ml", &format!("let x = {{{name} = 1}} let y = x + {name}"))
            .unwrap_err();
    assert!(rejection.diagnostics().iter().all(|error| error.to_string().len() < 50_000));
}

#[test]
fn the_parser_stops_with_the_meter() {
    let text = "f ".repeat(20_000);
    assert!(
        refusal(Budget::new().memory(1 << 20), &text)
            .unwrap()
            .ends_with("more memory than the budget allows")
    );
}

/// A structural record finds its fields by a hash of their labels.
#[test]
fn labels_whose_hashes_collide_are_refused() {
    let text =
        r#"let f r = r.lqks0rpjbgswgd ^ "" let s = f {lcjnh2a4bkuk5b = 1; lqks0rpjbgswgd = "a"}"#;
    assert!(refusal(Budget::new(), text).unwrap().ends_with("have the same hash; rename one"));
}
