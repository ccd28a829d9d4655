//! The search for missing and unreachable cases.

use crate::command::{diagnostics, reports};

fn codes(program: &str) -> Vec<String> {
    diagnostics("check", "ml", program).into_iter().map(|reported| reported.code).collect()
}

fn flags(count: usize) -> String {
    let fields: String = (0..count).map(|index| format!("f{index} : bool; ")).collect();
    format!("type flags = {{{fields}}};; ")
}

#[test]
fn the_missing_pair_of_a_large_table_is_found() {
    let constructors: String = (0..40).map(|index| format!("| C{index} ")).collect();
    let pairs = (0..40).flat_map(|left| (0..40).map(move |right| (left, right)));
    let cases = pairs
        .filter(|pair| *pair != (31, 17))
        .map(|(left, right)| format!("| C{left}, C{right} -> 0 "));
    let function = format!("function {}", cases.collect::<String>());
    reports(
        "ml",
        &format!("type t = {constructors};; {function}"),
        function.trim_end(),
        "`(C31, C17)`",
    );
}

#[test]
fn the_missing_case_of_a_wide_record_is_found() {
    let all_false: Vec<String> = (0..128).map(|index| format!("f{index} = false")).collect();
    let one_flag = |index: usize| format!("| {{f{index} = true; _}} -> 0 ");
    let first_flag = |index: usize| {
        format!(
            "| {{{}f{index} = true}} -> 0 ",
            all_false[..index].iter().map(|field| format!("{field}; ")).collect::<String>()
        )
    };
    for case in [&one_flag as &dyn Fn(usize) -> String, &first_flag] {
        let function = format!("function {}", (0..128).map(case).collect::<String>());
        let missing = format!("`{{{}}}`", all_false.join("; "));
        reports("ml", &(flags(128) + &function), function.trim_end(), &missing);
        assert_eq!(codes(&format!("{}{function} | {{f5 = false}} -> 1", flags(128))), [""; 0]);
    }
}

#[test]
fn alternatives_in_many_columns_take_no_time() {
    assert_eq!(codes(&format!("function {} -> 0", ["(true | false)"; 60].join(", "))), [""; 0]);
}

#[test]
fn a_search_that_stops_says_so() {
    // Eleven pigeons cannot have a hole each among ten, which no search of this kind sees quickly.
    let pigeons = 11;
    let holes = 10;
    let mut cases = String::new();
    for pigeon in 0..pigeons {
        let homeless: String =
            (0..holes).map(|hole| format!("f{} = false; ", pigeon * holes + hole)).collect();
        cases += &format!("| {{{homeless}}} -> 0 ");
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            cases += &format!(
                "| {{f{} = true; f{} = true}} -> 1 ",
                pigeon * holes + hole,
                other * holes + hole
            );
        }
    }
    assert_eq!(codes(&format!("{}function {cases}", flags(pigeons * holes))), ["MC0037"]);
}

#[test]
fn a_case_is_reached_by_a_value_or_by_an_exception() {
    assert_eq!(codes("match 1 with _ -> 0 | 1 | exception Exit -> 1"), [""; 0]);
    let program = "match 1 with _ | exception Exit -> 0 | 1 | exception Exit -> 1";
    reports("ml", program, "1 | exception Exit", "unreachable");
}
