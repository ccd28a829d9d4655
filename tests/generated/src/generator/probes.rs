//! Expressions that try one corner of the language each, and give a string that tells what happened.
//!
//! Each keeps its effects to itself and puts them in order with `let`, so OCaml must agree.

use super::{Flavour, Generator, Type};

/// A parameter's pattern, with an argument for it and a way to change that afterwards.
struct Parameter {
    pattern: String,
    argument: String,
    change: String,
}

impl Generator<'_> {
    pub(super) fn probe(&mut self, depth: usize) -> String {
        let probe = match self.choices.below(5) {
            0 => self.partial_application(depth),
            1 => self.local_exceptions(),
            2 => self.exception_alternatives(depth),
            3 => self.physical_equality(depth),
            _ => {
                let (definitions, shown) = self.recursive_group(depth);
                format!("{definitions} in {shown}")
            }
        };
        format!("({probe})")
    }

    /// One that binds `x{index}` to an integer, and whose argument is called `a{index}`.
    fn parameter(&mut self, index: usize, depth: usize) -> Parameter {
        let x = format!("x{index}");
        let a = format!("a{index}");
        let n = self.expr(&Type::Int, depth);
        let (pattern, argument, change) = match self.choices.below(7) {
            0 => (x, n, "()".to_owned()),
            1 => (format!("{{ contents = {x} }}"), format!("ref {n}"), format!("incr {a}")),
            2 => (format!("[| {x} |]"), format!("[| {n} |]"), format!("{a}.(0) <- {a}.(0) + 1")),
            3 => (
                format!("(_, {{ contents = {x} }})"),
                format!("(0, ref {n})"),
                format!("incr (snd {a})"),
            ),
            4 => (format!("({x}, _)"), format!("({n}, ref 0)"), format!("incr (snd {a})")),
            5 => (format!("(Some {x})"), format!("Some {n}"), "()".to_owned()),
            _ => (format!("(Some {x})"), "None".to_owned(), "()".to_owned()),
        };
        Parameter { pattern, argument, change }
    }

    /// Gives a function its arguments a few at a time, with effects in between.
    fn partial_application(&mut self, depth: usize) -> String {
        let count = 2 + self.choices.below(3);
        let parameters: Vec<Parameter> =
            (0..count).map(|index| self.parameter(index, depth)).collect();
        let mut text = "let log = ref \"\" in let note s = log := !log ^ s in ".to_owned();
        let mut function = "fun".to_owned();
        let mut body = String::new();
        for (index, Parameter { pattern, argument, .. }) in parameters.iter().enumerate() {
            text += &format!("let a{index} = {argument} in ");
            let pause = if index == 0 {
                "".into()
            } else {
                self.choices.pick(&["", "", "-> fun", "-> note \"|\"; fun"])
            };
            function += &format!(" {pause} {pattern}");
            body += &format!("note (string_of_int x{index}); ");
        }
        let binder = self.choices.pick(&["let g =", "let rec g =", "let g = Fun.id @@"]);
        text += &format!("{binder} {function} -> {body} () in (try let g = g");
        let changes: Vec<&str> = parameters.iter().map(|parameter| &*parameter.change).collect();
        // The first stage calls `g` by its name. Only one argument of a stage has an effect.
        let mut has_effect = false;
        for index in 0..count {
            if index > 0 && self.choices.flip() {
                text += &format!(" in note \".\"; {}; let g = g", changes.join("; "));
                has_effect = false;
            }
            let is_noted = !has_effect && self.choices.flip();
            has_effect |= is_noted;
            text += &if is_noted {
                format!(" (note \"a\"; {}; a{index})", changes[0])
            } else {
                format!(" a{index}")
            };
        }
        text + " in g with Match_failure _ -> note \"!\"); !log"
    }

    fn local_exceptions(&mut self) -> String {
        let [payload, made, pattern] =
            if self.choices.flip() { [" of int", "(E 1)", "E _"] } else { ["", "E", "E"] };
        let declaration = match self.choices.below(3) {
            0 => format!("let exception E{payload} in"),
            1 => format!("let module M = struct exception E{payload} end in let open M in"),
            _ => format!("let open struct exception E{payload} end in"),
        };
        let first = self.choices.pick(&["p", "q"]);
        let second = self.choices.pick(&["p", "q"]);
        let level = self.choices.below(4);
        match self.choices.below(3) {
            0 => format!(
                "let make () = {declaration} ({made}, function Not_found | {pattern} -> \"own\" | _ -> \"other\") in \
                 let p = make () in let q = make () in \
                 snd {first} (fst {second}) ^ string_of_bool (fst {first} = fst {second})"
            ),
            1 => format!(
                "let rec nest n outer = {declaration} let escape = if n = {level} then {made} else outer in \
                 try if n = 0 then raise escape else nest (n - 1) escape with {pattern} -> string_of_int n in \
                 nest 3 Exit"
            ),
            _ => format!(
                "let last = ref Exit and seen = ref \"\" in for i = 0 to 2 do {declaration} \
                 if i <= {level} then last := {made}; \
                 seen := !seen ^ (match raise !last with () -> \"\" | exception {pattern} -> \"y\" | exception _ -> \"n\") \
                 done; !seen"
            ),
        }
    }

    fn exception_alternatives(&mut self, depth: usize) -> String {
        const ALTERNATIVES: [&str; 6] = [
            "Some n",
            "Some (0 as n)",
            "exception Stop n",
            "exception (Stop (1 as n))",
            "(exception Stop (2 as n) | Some (1 as n))",
            "(Some (2 as n) : int option)",
        ];
        let number = format!("(abs {} mod 3)", self.expr(&Type::Int, depth));
        let outcomes = [
            format!("Some {number}"),
            format!("raise (Stop {number})"),
            "None".into(),
            "raise Exit".into(),
        ];
        let mut text = format!("try (match {} with", self.choices.pick(&outcomes));
        for case in 0..=self.choices.below(3) {
            for _ in 0..=self.choices.below(3) {
                text += &format!(" | {}", self.choices.pick(&ALTERNATIVES));
            }
            // A case's own exception is not for the match to catch.
            let body = self.choices.pick(&["string_of_int n", "string_of_int n", "raise (Stop 9)"]);
            text += &format!(" -> \"{case}\" ^ {body}");
        }
        let last = self.choices.pick(&["None", "None | exception Exit", "_"]);
        text + &format!(
            " | {last} -> \"last\") with Stop n -> \"s\" ^ string_of_int n | Exit -> \"e\" | Match_failure _ -> \"m\""
        )
    }

    /// Asks only what OCaml defines: about one value, or two that were each made afresh.
    fn physical_equality(&mut self, depth: usize) -> String {
        let ty = self.ty(1);
        let (value, is_function) = match self.choices.below(8) {
            0 => (format!("ref ({}, n)", self.expr(&ty, depth)), false),
            1 => ("[| n |]".to_owned(), false),
            2 => ("{ x = n; tag = \"\" }".to_owned(), false),
            3 => ("fun y -> y + n".to_owned(), true),
            4 => ("let f y = y + n in ignore (f == f); f".to_owned(), true),
            5 => ("let rec f y = if List.memq f [f] then y + n else f y in f".to_owned(), true),
            6 => ("let add a b = a + b in add n".to_owned(), true),
            _ => ("let exception E in E".to_owned(), false),
        };
        let left = self.choices.pick(&["p", "q", "Fun.id p"]);
        let right = self.choices.pick(&["p", "q", "List.hd [q]"]);
        let mut tests = vec![
            format!("({left}) == ({right})"),
            format!("({left}) != ({right})"),
            format!("List.memq ({left}) [{right}]"),
            format!("try List.assq ({left}) [({right}, true)] with Not_found -> false"),
            "let v = Not_found in v == Not_found && List.memq max_int [max_int]".to_owned(),
            "let f y = y in let g () = f in g () == f && List.map == List.map".to_owned(),
            format!("let v = {} in v == v && Fun.id v == v", self.expr(&ty, depth)),
        ];
        tests.extend(is_function.then(|| {
            format!("try List.mem ({left}) [{right}] && compare [p] [p] = 0 with Invalid_argument _ -> false")
        }));
        let test = self.choices.pick(&tests);
        format!(
            "let make n = {value} in let p = make 1 in let q = make 1 in string_of_bool ({test})"
        )
    }

    /// A `let rec` of knots and of functions that give one, and a string that shows them all.
    pub(super) fn recursive_group(&mut self, depth: usize) -> (String, String) {
        let members: Vec<(String, bool)> = (0..=self.choices.below(4))
            .map(|_| (self.name(), self.choices.below(3) == 2))
            .collect();
        let mut definitions = Vec::new();
        let mut shown = Vec::new();
        for (name, is_function) in &members {
            let built = self.knot(&members, 2);
            let number = self.expr(&Type::Int, depth);
            let mention = self.mention(&members);
            let mut values = match is_function {
                true => vec![
                    format!("fun () -> {built}"),
                    format!("let n = {number} in fun () -> Link (n, {mention})"),
                    format!("let k = {built} in fun () -> k"),
                    format!("let f () = {mention} in f"),
                    format!("Fun.const (Tip {number})"),
                ],
                false => vec![
                    built.clone(),
                    format!("let k = {built} in k"),
                    format!("let k = {mention} in ignore {number}; Link (0, k)"),
                    format!("Link (1, if {number} > 2 then {mention} else Loose)"),
                    format!("Link (2, match {mention} with k -> k)"),
                    format!("let _ = {built} in Loose"),
                    format!("Fun.id (Tip {number})"),
                ],
            };
            if self.flavour == Flavour::Mutated && !is_function {
                values.extend([
                    mention.clone(),
                    format!("Fun.id ({built})"),
                    format!("if true then {built} else Loose"),
                    format!("Link (3, match {mention} with Loose -> Loose | k -> k)"),
                    format!("let k = {built} in Link (4, Fun.id k)"),
                ]);
            }
            definitions.push(format!("{name} = {}", self.choices.pick(&values)));
            shown.push(format!("Show.knot 5 ({name}{})", if *is_function { " ()" } else { "" }));
        }
        (format!("let rec {}", definitions.join(" and ")), shown.join(" ^ "))
    }

    /// A knot that holds one of `members`, or is one.
    fn mention(&mut self, members: &[(String, bool)]) -> String {
        let (name, is_function) = &members[self.choices.below(members.len())];
        if *is_function { format!("(Later {name})") } else { name.clone() }
    }

    /// A constructor, with `members` somewhere among its parts.
    fn knot(&mut self, members: &[(String, bool)], depth: usize) -> String {
        let part = match depth.checked_sub(1).filter(|_| self.choices.flip()) {
            Some(depth) => format!("({})", self.knot(members, depth)),
            None => self.mention(members),
        };
        match self.choices.below(6) {
            0 => format!("Link ({}, {part})", self.choices.below(9)),
            1 => format!("Later (fun () -> {part})"),
            2 => format!("Cell (ref {part})"),
            3 => format!("Row [| Loose; {part} |]"),
            4 => format!("Chain (let rec l = {part} :: Loose :: l in l)"),
            _ => format!("Cell (let rec _k = Cell r and r = {{ contents = {part} }} in r)"),
        }
    }
}
