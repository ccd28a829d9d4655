//! Makes random `ml` programs from their types down, so that they are well-typed by construction.
//! Every program ends, and prints each value that it defines.

mod abstraction;
mod choices;
mod idioms;
mod patterns;
mod probes;

pub use choices::{Choices, choices_of};

/// What kind of program to make.
#[derive(Clone, Copy, PartialEq)]
pub enum Flavour {
    /// Valid OCaml, whose output does not depend on the order of evaluation.
    Portable,
    /// With assignments and exceptions in any position, and structural records.
    Effectful,
    /// Portable, but for one expression of a random type. Most are ill-typed.
    Mutated,
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Float,
    Bool,
    Char,
    String,
    Shape,
    Point,
    List(Box<Type>),
    Array(Box<Type>),
    Option(Box<Type>),
    Tree(Box<Type>),
    Ref(Box<Type>),
    Pair(Box<[Type; 2]>),
    Record(Box<[Type; 2]>),
    Function(Box<[Type; 2]>),
}

const PRELUDE: &str = r#"type shape = Dot | Line | Circle of float | Box of int * string
type point = { x : int; mutable tag : string }
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type knot = Loose | Tip of int | Link of int * knot | Later of (unit -> knot) | Cell of knot ref | Row of knot array | Chain of knot list
exception Stop of int
type speed = { mutable dx : float; mutable dy : float }
let speed dx dy = { dx; dy }
module type ITEM = sig type t val first : t val step : t -> t end
module Twice (X : ITEM) : ITEM with type t = X.t = struct include X let step x = step (step x) end
module Keyed = Map.Make (Int)
module Show = struct
  let list item l = "[" ^ String.concat ";" (List.map item l) ^ "]"
  let shape = function Dot -> "." | Line -> "-" | Circle r -> Printf.sprintf "%g" (r +. 0.) | Box (n, s) -> string_of_int n ^ s
  let rec tree item = function Leaf -> "_" | Node (l, v, r) -> "(" ^ tree item l ^ item v ^ tree item r ^ ")"
  let rec knot n k = if n = 0 then "" else match k with
    | Loose -> "." | Tip i -> string_of_int i | Link (i, k) -> string_of_int i ^ knot (n - 1) k | Later f -> "f" ^ knot (n - 1) (f ())
    | Cell r -> "r" ^ knot (n - 1) !r | Row a -> "a" ^ knot (n - 1) a.(1) | Chain l -> "l" ^ knot (n - 1) (List.nth l 4)
end
"#;

struct Generator<'c> {
    choices: Choices<'c>,
    flavour: Flavour,
    scope: Vec<(String, Type)>,
    names: usize,
    /// Counts down to the expression that gets a random type.
    until_mutation: isize,
}

/// The program that `choices` make.
pub fn program(choices: &[u8], flavour: Flavour) -> String {
    let mut choices = Choices(choices);
    let until_mutation =
        if flavour == Flavour::Mutated { 1 + choices.below(160) as isize } else { 0 };
    let mut generator = Generator { choices, flavour, scope: Vec::new(), names: 0, until_mutation };
    let mut text = PRELUDE.to_owned();
    let (definitions, shown) = generator.recursive_group(0);
    text += &format!("{definitions}\nlet () = print_endline ({shown})\n");
    for _ in 0..4 {
        let ty = generator.ty(2);
        let name = generator.name();
        let value = generator.expr(&ty, 4);
        let fallback = generator.expr(&ty, 0);
        text += &match flavour {
            // The optimizer does little to the top level, which runs only once.
            Flavour::Effectful if generator.choices.below(4) > 0 => {
                format!(
                    "let {name} = try Fun.id (fun () -> {value}) () with Stop _ -> {fallback}\n"
                )
            }
            Flavour::Effectful => format!("let {name} = try {value} with Stop _ -> {fallback}\n"),
            _ => format!("let {name} = {value}\n"),
        };
        if flavour != Flavour::Mutated {
            text += &format!(
                "let () = print_endline (try {} {name} with Stop n -> string_of_int n)\n",
                generator.show(&ty)
            );
        }
        generator.scope.push((name, ty));
        if flavour != Flavour::Mutated {
            text += &format!(
                "let () = print_endline (try {} with Stop _ -> \"stop\")\n",
                generator.probe(1)
            );
        }
    }
    text + "let () = print_endline \"end\"\n"
}

/// `program`, but failing at whichever `^` or `print_int` comes at this `count`, however deep.
pub fn with_fuse(program: &str, count: u64) -> String {
    format!(
        "let fuse = ref {count}
let burn () = decr fuse; if !fuse = 0 then failwith \"fuse\"
let ( ^ ) a b = burn (); a ^ b
let print_int n = print_int n; burn ()
{program}"
    )
}

impl Type {
    fn is_comparable(&self) -> bool {
        match self {
            Type::Function(_) => false,
            Type::List(item)
            | Type::Array(item)
            | Type::Option(item)
            | Type::Tree(item)
            | Type::Ref(item) => item.is_comparable(),
            Type::Pair(parts) | Type::Record(parts) => parts.iter().all(Type::is_comparable),
            _ => true,
        }
    }

    fn function(parameter: &Type, result: &Type) -> Type {
        Type::Function(Box::new([parameter.clone(), result.clone()]))
    }
}

impl Generator<'_> {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn ty(&mut self, depth: usize) -> Type {
        match self.choices.below(if depth == 0 { 9 } else { 20 }) {
            0..3 => Type::Int,
            choice @ 3..9 => {
                [Type::Float, Type::Bool, Type::Char, Type::String, Type::Shape, Type::Point]
                    [choice - 3]
                    .clone()
            }
            choice @ 9..15 => {
                [Type::List, Type::List, Type::Array, Type::Option, Type::Tree, Type::Ref]
                    [choice - 9](Box::new(self.ty(depth - 1)))
            }
            choice => {
                let make = match choice {
                    15 if self.flavour == Flavour::Effectful => Type::Record,
                    15..18 => Type::Pair,
                    _ => Type::Function,
                };
                make(Box::new([self.ty(depth - 1), self.ty(depth - 1)]))
            }
        }
    }

    /// A function from `ty` to `string`.
    fn show(&mut self, ty: &Type) -> String {
        match ty {
            Type::Int => "string_of_int".to_owned(),
            Type::Float => "(fun f -> string_of_float (f +. 0.))".to_owned(),
            Type::Bool => "string_of_bool".to_owned(),
            Type::Char => "(String.make 1)".to_owned(),
            Type::String => "Fun.id".to_owned(),
            Type::Shape => "Show.shape".to_owned(),
            Type::Point => "(fun p -> string_of_int p.x ^ p.tag)".to_owned(),
            Type::List(item) => format!("(Show.list {})", self.show(item)),
            Type::Array(item) => {
                format!("(fun a -> Show.list {} (Array.to_list a))", self.show(item))
            }
            Type::Option(item) => {
                format!("(fun o -> Show.list {} (Option.to_list o))", self.show(item))
            }
            Type::Tree(item) => format!("(Show.tree {})", self.show(item)),
            Type::Ref(item) => format!("(fun r -> {} !r)", self.show(item)),
            Type::Pair(parts) => format!(
                "(fun (a, b) -> {} a ^ \",\" ^ {} b)",
                self.show(&parts[0]),
                self.show(&parts[1])
            ),
            Type::Record(parts) => format!(
                "(fun r -> {} r.left ^ {} r.right)",
                self.show(&parts[0]),
                self.show(&parts[1])
            ),
            Type::Function(parts) => {
                format!("(fun f -> {} (f {}))", self.show(&parts[1]), self.expr(&parts[0], 0))
            }
        }
    }

    /// An expression in whose scope are `bound`.
    fn under(&mut self, bound: &[(&String, &Type)], ty: &Type, depth: usize) -> String {
        let outer = self.scope.len();
        self.scope.extend(bound.iter().map(|(name, ty)| ((*name).clone(), (*ty).clone())));
        let expr = self.expr(ty, depth);
        self.scope.truncate(outer);
        expr
    }

    fn expr(&mut self, ty: &Type, depth: usize) -> String {
        self.until_mutation -= 1;
        let ty = &if self.until_mutation == 0 { self.ty(1) } else { ty.clone() };
        let fitting: Vec<&(String, Type)> =
            self.scope.iter().filter(|(_, own)| own == ty).collect();
        if !fitting.is_empty() && self.choices.below(depth * 2 + 1) == 0 {
            let (name, _) = fitting[self.choices.below(fitting.len())];
            return name.clone();
        }
        match depth.checked_sub(1) {
            Some(inner) if self.choices.below(8) == 7 => {
                format!("({})", self.abstracted(ty, inner))
            }
            Some(inner) if self.flavour == Flavour::Effectful && self.choices.below(5) == 4 => {
                format!("({})", self.idiom(ty, inner))
            }
            Some(inner) if self.choices.below(3) > 0 => format!("({})", self.computed(ty, inner)),
            Some(inner) if self.choices.flip() => format!("({})", self.operation(ty, inner)),
            inner => format!("({})", self.built(ty, inner.unwrap_or(0), inner.is_some())),
        }
    }

    /// A literal, or a constructor with its parts.
    fn built(&mut self, ty: &Type, depth: usize, may_recur: bool) -> String {
        match ty {
            Type::Int => ((self.choices.below(12) as i32 + 3) % 12 - 3).to_string(),
            Type::Float => self.choices.pick(&["0.", "1.5", "-2.25", "1e3"]),
            Type::Bool => self.choices.pick(&["true", "false"]),
            Type::Char => self.choices.pick(&["'a'", "'m'", "'7'"]),
            Type::String => self.choices.pick(&["\"\"", "\"ab\"", "\"xyz\""]),
            Type::Shape => match self.choices.below(4) {
                0 => format!("Circle {}", self.expr(&Type::Float, depth)),
                1 => format!(
                    "Box ({}, {})",
                    self.expr(&Type::Int, depth),
                    self.expr(&Type::String, depth)
                ),
                _ => self.choices.pick(&["Dot", "Line"]),
            },
            Type::Point => format!(
                "{{ tag = {}; x = {} }}",
                self.expr(&Type::String, depth),
                self.expr(&Type::Int, depth)
            ),
            Type::List(item) if may_recur => {
                format!("{} :: {}", self.expr(item, depth), self.expr(ty, depth))
            }
            Type::List(item) => format!(
                "[{}]",
                (0..self.choices.below(3))
                    .map(|_| self.expr(item, depth) + ";")
                    .collect::<String>()
            ),
            Type::Array(item) => {
                format!("[| {}; {} |]", self.expr(item, depth), self.expr(item, depth))
            }
            Type::Option(_) if self.choices.below(3) == 0 => "None".to_owned(),
            Type::Option(item) => format!("Some {}", self.expr(item, depth)),
            Type::Tree(item) if may_recur => format!(
                "Node ({}, {}, {})",
                self.expr(ty, depth),
                self.expr(item, depth),
                self.expr(ty, depth)
            ),
            Type::Tree(_) => "Leaf".to_owned(),
            Type::Ref(item) => format!("ref {}", self.expr(item, depth)),
            Type::Pair(parts) => {
                format!("{}, {}", self.expr(&parts[0], depth), self.expr(&parts[1], depth))
            }
            Type::Record(parts) => format!(
                "{{ right = {}; left = {} }}",
                self.expr(&parts[1], depth),
                self.expr(&parts[0], depth)
            ),
            Type::Function(parts) => {
                let name = self.name();
                format!("fun {name} -> {}", self.under(&[(&name, &parts[0])], &parts[1], depth))
            }
        }
    }

    /// An operator or a library function that gives `ty`.
    fn operation(&mut self, ty: &Type, depth: usize) -> String {
        let other = self.ty(1);
        let left = self.expr(ty, depth);
        match ty {
            Type::Int => format!(
                "({left} {} {}) mod 1000",
                self.choices.pick(&["+", "-", "*", "land"]),
                self.expr(ty, depth)
            ),
            Type::Float => {
                format!("{left} {} {}", self.choices.pick(&["+.", "-."]), self.expr(ty, depth))
            }
            Type::Bool if other.is_comparable() => format!(
                "{} {} {}",
                self.expr(&other, depth),
                self.choices.pick(&["=", "<>", "<", ">="]),
                self.expr(&other, depth)
            ),
            Type::Bool => {
                format!("not {left} {} {}", self.choices.pick(&["&&", "||"]), self.expr(ty, depth))
            }
            Type::String if self.choices.flip() => format!("{left} ^ {}", self.probe(depth.min(1))),
            Type::String => format!("{left} ^ {} {}", self.show(&other), self.expr(&other, depth)),
            Type::Point => format!("{{ {left} with x = {} }}", self.expr(&Type::Int, depth)),
            Type::Record(parts) => {
                format!("{{ {left} with left = {} }}", self.expr(&parts[0], depth))
            }
            Type::List(item) => format!(
                "{left} @ List.map {} {}",
                self.expr(&Type::function(&other, item), depth),
                self.expr(&Type::List(Box::new(other)), depth)
            ),
            _ if ty.is_comparable() && self.flavour == Flavour::Effectful => {
                format!("max {left} {}", self.expr(ty, depth))
            }
            _ => format!("Fun.const {left} {}", self.expr(&other, depth)),
        }
    }

    /// Control flow that gives `ty`, whatever it is.
    fn computed(&mut self, ty: &Type, depth: usize) -> String {
        let other = self.ty(1);
        let [a, b, c] = [(); 3].map(|()| self.name());
        let int = &Type::Int;
        let list = &Type::List(Box::new(other.clone()));
        match self.choices.below(if self.flavour == Flavour::Effectful { 17 } else { 13 }) {
            0 => format!(
                "if {} then {} else {}",
                self.expr(&Type::Bool, depth),
                self.expr(ty, depth),
                self.expr(ty, depth)
            ),
            1 | 2 => format!(
                "let {a} = {} in {}",
                self.expr(&other, depth),
                self.under(&[(&a, &other)], ty, depth)
            ),
            3 => format!(
                "{} {}",
                self.expr(&Type::function(&other, ty), depth),
                self.expr(&other, depth)
            ),
            4..7 => self.matching(ty, depth),
            7 => format!(
                "let {a} x = x in let {b} f y = f ({a} y) in {a} {b} {} {}",
                self.expr(&Type::function(&other, ty), depth),
                self.expr(&other, depth)
            ),
            8 => {
                let step = self.under(&[(&b, int), (&c, ty)], ty, depth);
                let start = self.expr(ty, depth);
                let again = self
                    .choices
                    .pick(&["@ (# - 1) %", "Fun.id (@ (# - 1) %)", "@' (# - 1) %"])
                    .replace("@'", &format!("{a}b"));
                let again = again.replace('@', &a).replace('#', &b).replace('%', &step);
                format!(
                    "let rec {a} {b} {c} = if {b} <= 0 then {c} else {again} and {a}b n v = {a} n v in {a} 2 {start}"
                )
            }
            9 => format!(
                "List.fold_left (fun {a} {b} -> {}) {} {}",
                self.under(&[(&a, ty), (&b, &other)], ty, depth),
                self.expr(ty, depth),
                self.expr(list, depth)
            ),
            10 => {
                let start = self.expr(ty, depth);
                let step = self.under(&[(&b, int), (&c, ty)], ty, depth);
                let turn = format!("let {c} = !{a} in {a} := {step}");
                match self.choices.flip() {
                    true => {
                        format!("let {a} = ref {start} in for {b} = 1 to 2 do {turn} done; !{a}")
                    }
                    false => format!(
                        "let {a} = ref {start} and n = ref 2 in while !n > 0 do let {b} = !n in decr n; {turn} done; !{a}"
                    ),
                }
            }
            11 => {
                let condition = self.expr(&Type::Bool, depth);
                let code = self.expr(int, depth);
                let value = self.expr(ty, depth);
                let body = format!("if {condition} then raise (Stop {code}) else {value}");
                let handler = self.under(&[(&a, int)], ty, depth);
                if self.choices.flip() {
                    format!("try {body} with Stop {a} -> {handler}")
                } else {
                    format!("match {body} with v -> v | exception Stop {a} -> {handler}")
                }
            }
            12 => match self.choices.below(3) {
                0 => format!("{}.(1)", self.expr(&Type::Array(Box::new(ty.clone())), depth)),
                1 => format!("!{}", self.expr(&Type::Ref(Box::new(ty.clone())), depth)),
                _ => {
                    format!("snd {}", self.expr(&Type::Pair(Box::new([other, ty.clone()])), depth))
                }
            },
            13 => format!(
                "(fun r -> r.left) {}",
                self.expr(&Type::Record(Box::new([ty.clone(), other])), depth)
            ),
            14 => format!(
                "if {} then raise (Stop 1); print_int {}; {}",
                self.expr(&Type::Bool, depth),
                self.expr(int, depth),
                self.expr(ty, depth)
            ),
            15 => format!(
                "{}.tag <- {}; {}",
                self.expr(&Type::Point, depth),
                self.expr(&Type::String, depth),
                self.expr(ty, depth)
            ),
            _ => {
                // Reads and writes of one local reference, mixed into the operands of anything.
                let start = self.expr(&other, depth);
                let write = format!("({a} := {}; !{a})", self.expr(&other, depth));
                format!(
                    "let {a} = ref {start} in {}",
                    self.under(&[(&format!("!{a}"), &other), (&write, &other)], ty, depth)
                )
            }
        }
    }
}
