//! Calls each library function in an endless loop, on large arguments that its type suggests.

use microcaml_runtime::library;

const SETUP: &str = "let s = String.make 60_000 '1' let a = Array.init 4_000 (fun i -> i * 7919 mod 4001) \
    let l = Array.to_list a let pairs = List.combine l l let b = Buffer.create 0 \
    let h = Hashtbl.create 0 let q = Queue.create () let k = Stack.create () \
    let () = Buffer.add_string b s; for i = 0 to 999 do Hashtbl.add h i i; Queue.add i q; Stack.push i k done";

pub(crate) fn calls() -> Vec<String> {
    let mut calls = Vec::new();
    for primitive in library::public() {
        let types = split_arrows(primitive.signature);
        for number in ["3000", "max_int"] {
            let arguments: Vec<String> =
                types[..types.len() - 1].iter().map(|ty| value_of(ty, number)).collect();
            let call = format!("( {} ) {}", primitive.name(), arguments.join(" "));
            calls.push(format!(
                "{SETUP} let () = while true do try ignore ({call}) with _ -> () done"
            ));
            calls.push(format!(
                "{SETUP} let rec keep all = keep (({call}) :: all) let () = keep []"
            ));
        }
    }
    calls.sort();
    calls.dedup();
    calls
}

/// The parameters of a function type, and its result.
fn split_arrows(ty: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_arrow = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == '>' && depth == 0
    };
    ty.split(is_arrow).map(|part| part.trim_end_matches('-').trim()).collect()
}

/// Every type variable stands for `int`.
fn value_of(ty: &str, number: &str) -> String {
    if let Some(inner) = ty.strip_prefix('(').and_then(|ty| ty.strip_suffix(')')) {
        let types = split_arrows(inner);
        return format!(
            "(fun {}-> {})",
            "_ ".repeat(types.len() - 1),
            value_of(types[types.len() - 1], number)
        );
    }
    let value = match ty.rsplit_once(' ').unwrap_or(("", ty)) {
        (_, "string") => "s",
        (_, "float") => "1e308",
        (_, "bool") => "false",
        (_, "char") => "'1'",
        (_, "unit") => "()",
        (_, "exn") => "(Failure s)",
        (_, "in_channel") => "stdin",
        (_, "out_channel") => "stdout",
        (_, "Buffer.t") => "b",
        (_, "Hashtbl.t") => "h",
        (_, "Queue.t") => "q",
        (_, "Stack.t") => "k",
        (_, "Random.State.t") => "(Random.State.make [|1|])",
        (_, "format" | "format4") => return format!("\"%S %.*f\" s {number} 1e308"),
        (_, "ref") => "(ref 0)",
        (_, "result") => "(Error 0)",
        (_, "option") => "None",
        ("('a * 'b)", "list") => "pairs",
        ("('a * 'b)", "array") => "(Array.of_list pairs)",
        (item, "list") if item.contains(' ') || item == "string" => {
            return format!("(List.init 9 (fun _ -> {}))", value_of(item, number));
        }
        (_, "list") => "l",
        (_, "array") => "a",
        _ if ty.contains('*') => "(0, 0)",
        _ => number,
    };
    value.to_owned()
}
