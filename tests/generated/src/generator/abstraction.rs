//! Expressions that pass their value through labels, modules, laziness or the library's containers.

use super::{Generator, Type};

impl Type {
    /// `None` if it has a structural record, whose labels OCaml could not read.
    fn spelling(&self) -> Option<String> {
        let applied = |item: &Type, name| Some(format!("({}) {name}", item.spelling()?));
        let joined = |[left, right]: &[Type; 2], mark| {
            Some(format!("({}) {mark} ({})", left.spelling()?, right.spelling()?))
        };
        let name = match self {
            Type::Int => "int",
            Type::Float => "float",
            Type::Bool => "bool",
            Type::Char => "char",
            Type::String => "string",
            Type::Shape => "shape",
            Type::Point => "point",
            Type::List(item) => return applied(item, "list"),
            Type::Array(item) => return applied(item, "array"),
            Type::Option(item) => return applied(item, "option"),
            Type::Tree(item) => return applied(item, "tree"),
            Type::Ref(item) => return applied(item, "ref"),
            Type::Pair(parts) => return joined(parts, "*"),
            Type::Function(parts) => return joined(parts, "->"),
            Type::Record(_) => return None,
        };
        Some(name.to_owned())
    }
}

impl Generator<'_> {
    pub(super) fn abstracted(&mut self, ty: &Type, depth: usize) -> String {
        let other = self.ty(1);
        let [a, b, c] = [(); 3].map(|()| self.name());
        match (self.choices.below(10), ty.spelling()) {
            (0..3, _) => self.labelled(ty, &other, depth),
            (3 | 4, Some(spelling)) => {
                let item = format!(
                    "struct type t = {spelling} let first = {} let step {a} = {} end",
                    self.expr(ty, depth),
                    self.under(&[(&a, ty)], ty, depth)
                );
                let module = self.choices.pick(&[
                    "Twice (#)",
                    "Twice (Twice (#))",
                    "(# : ITEM with type t = %)",
                ]);
                format!(
                    "let module M = {} in M.step M.first",
                    module.replace('%', &spelling).replace('#', &item)
                )
            }
            (5, _) => {
                let forced =
                    self.choices.pick(&["Lazy.force #", "(fun (lazy v) -> v) #"]).replace('#', &a);
                format!(
                    "let {a} = lazy {} in ignore (Lazy.force {a}); {forced}",
                    self.expr(ty, depth)
                )
            }
            (6, _) => {
                let [first, second] = [ty, &other].map(|ty| self.expr(ty, depth));
                let body = self.under(&[(&a, ty), (&b, &other)], ty, depth);
                format!(
                    "let ( let* ) v f = f v and ( and* ) v w = (v, w) in let* {a} = {first} and* {b} = {second} in {body}"
                )
            }
            (7, _) => {
                let head = self.choices.pick(&[
                    ": 'a. 'a -> 'a = fun v",
                    ": type a. a -> a = fun v",
                    "= fun (type a) (v : a)",
                ]);
                format!(
                    "let[@inline] {a} {head} -> v in ignore ({a} {}); {a} {}",
                    self.expr(&other, depth),
                    self.expr(ty, depth)
                )
            }
            (8, _) => {
                let key = self.expr(&Type::Int, depth);
                let key = self
                    .choices
                    .pick(&[
                        "#",
                        "(Int32.to_int (Int32.mul 65537l (Int32.of_int #)))",
                        "(Bytes.length (Bytes.make (abs #) 'x'))",
                    ])
                    .replace('#', &key);
                let [first, second] = [(); 2].map(|()| self.expr(ty, depth));
                format!(
                    "snd (Keyed.min_binding (Keyed.add {key} {first} (Keyed.singleton 1 {second})))"
                )
            }
            _ => {
                let list = self.expr(&Type::List(Box::new(other.clone())), depth);
                let step = self.under(&[(&b, ty), (&c, &other)], ty, depth);
                format!(
                    "Seq.fold_left (fun {b} {c} -> {step}) {} (List.to_seq {list})",
                    self.expr(ty, depth)
                )
            }
        }
    }

    /// A function of a labelled, an optional and a plain parameter, called in some order and in stages.
    fn labelled(&mut self, ty: &Type, other: &Type, depth: usize) -> String {
        let [function, named, optional] = [(); 3].map(|()| self.name());
        let default = self.expr(other, depth);
        let body = self.under(&[(&named, ty), (&optional, other)], ty, depth);
        let given = format!("~{named}:{}", self.expr(ty, depth));
        let option = match self.choices.below(3) {
            0 => String::new(),
            1 => format!("~{optional}:{}", self.expr(other, depth)),
            _ => {
                format!("?{optional}:{}", self.expr(&Type::Option(Box::new(other.clone())), depth))
            }
        };
        let call = match self.choices.below(4) {
            0 => format!("{function} {given} {option} ()"),
            1 => format!("{function} () {option} {given}"),
            2 => format!("({function} {option} ()) {given}"),
            _ => format!("() |> {function} {option} {given}"),
        };
        format!("let {function} ~{named} ?({optional} = {default}) () = {body} in {call}")
    }
}
