//! Calls each library function in an endless loop, on large arguments that its type suggests.

use microcaml_compiler::{LibraryItem, LibraryKind, library_items};

const SETUP: &str = "let s = String.make 60_000 '1' let a = Array.init 4_000 (fun i -> i * 7919 mod 4001) \
    let l = Array.to_list a let pairs = List.combine l l let b = Buffer.create 0 \
    let h = Hashtbl.create 0 let q = Queue.create () let k = Stack.create () \
    let () = Buffer.add_string b s; for i = 0 to 999 do Hashtbl.add h i i; Queue.add i q; Stack.push i k done";

pub(crate) fn calls() -> Vec<String> {
    let mut calls = Vec::new();
    for LibraryItem { module, name, kind, .. } in library_items() {
        let LibraryKind::Value(signature) = kind else { continue };
        let signature = Vec::from_iter(signature.split_whitespace()).join(" ");
        let types = split_arrows(&signature);
        let function = format!("{module}.( {name} )");
        for number in ["3000", "max_int"] {
            let needed = types[..types.len() - 1].iter().filter(|ty| !ty.starts_with('?'));
            let argument = |ty: &&str| match ty.split_once(':') {
                Some((label, ty)) => format!("~{label}:{}", value_of(ty, module, number)),
                None => value_of(ty, module, number),
            };
            let arguments: Vec<String> = needed.map(argument).collect();
            let call = format!("{} {}", function.trim_start_matches('.'), arguments.join(" "));
            calls.push(format!(
                "{SETUP} let () = while true do try ignore ({call}) with _ -> () done"
            ));
            calls.push(format!(
                "{SETUP} let rec keep all = keep (({call}) :: all) let () = keep []"
            ));
        }
    }
    for format in ["%s", " %d", "%S", "%f", "%[0-9]"] {
        calls.push(format!("let () = while true do Scanf.scanf {format:?} ignore done"));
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

/// Every type variable stands for `int`, and `t` for the type of `module`.
fn value_of(ty: &str, module: &str, number: &str) -> String {
    if let Some(inner) = ty.strip_prefix('(').and_then(|ty| ty.strip_suffix(')')) {
        let types = split_arrows(inner);
        return format!(
            "(fun {}-> {})",
            "_ ".repeat(types.len() - 1),
            value_of(types[types.len() - 1], module, number)
        );
    }
    let (arguments, name) = ty.rsplit_once(' ').unwrap_or(("", ty));
    let own = format!("{module}.t");
    let value = match (arguments, if name == "t" { &own } else { name }) {
        (_, "bytes") => "(Bytes.of_string s)",
        (_, "Seq.t") => {
            return format!(
                "(let rec all () = Seq.Cons ({}, all) in all)",
                value_of(arguments, module, number)
            );
        }
        (_, "int32" | "Int32.t") => "Int32.max_int",
        (_, "int64" | "Int64.t") => "Int64.max_int",
        (_, "nativeint" | "Nativeint.t") => "Nativeint.max_int",
        (_, "Float.Array.t" | "Float.ArrayLabels.t") => "(Float.Array.make 4_000 1.)",
        (_, "Complex.t") => "Complex.i",
        (_, "Uchar.t") => "Uchar.max",
        (_, "Lazy.t") => "(lazy (succ 1))",
        (_, "Either.t") => "(Either.Left 0)",
        (_, "Scanning.in_channel") => "Scanf.Scanning.stdin",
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
            return format!("(List.init 9 (fun _ -> {}))", value_of(item, module, number));
        }
        (_, "list") => "l",
        (_, "array") => "a",
        _ if ty.contains('*') => "(0, 0)",
        _ => number,
    };
    value.to_owned()
}
