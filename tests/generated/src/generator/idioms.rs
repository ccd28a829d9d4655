//! Idioms of functional code, which are what the optimizer rewrites.

use super::{Generator, Type};

/// Each has the type `T`, for any `T` and `U`. `$a` is a new name. `{T a:U}` is an expression of
/// type `T`, in whose scope `$a` has the type `U`.
const IDIOMS: &[&str] = &[
    "let $f ($a, $b) = {T a:T b:U} in $f ({T}, {U})",
    "let $f $a = ({U a:U}, {T a:U}) in let (_, $b) = $f {U} in $b",
    "let rec $f $n ($a, $b) = if $n = 0 then ($b, $a) else $f ($n - 1) ({T a:T b:U}, $b) in let ($b, $a) = $f 2 ({T}, {U}) in {T a:T b:U}",
    "let rec $f $n = if $n = 0 then ({T}, {Int}, {Float}) else let ($a, $b, $c) = $f ($n - 1) in ({T a:T c:Float}, $b, $c) in let ($a, _, _) = $f 2 in $a",
    "let rec $f $n = if $n > 0 then $f ($n - 1) else if {Bool} then Some ({T}, {U}) else None in match $f 1 with Some ($a, $b) -> {T a:T b:U} | None -> {T}",
    "let rec $f $n = if $n > 0 then $f ($n - 1) else if {Bool} then Ok ({T}, {Int}) else Error {U} in match $f 1 with Ok ($a, _) -> $a | Error $b -> {T b:U}",
    "match (if {Bool} then Circle {Float} else if {Bool} then Box ({Int}, {String}) else Line) with Circle $a -> {T a:Float} | Box ($a, $b) -> {T a:Int b:String} | _ -> {T}",
    "match (try Some {T} with Stop _ -> None) with None -> {T} | Some $a -> $a",
    "let $f $a $b $c = {T a:U b:Int c:T} in let $g = $f {U} in let $h = $g {Int} in $h ($g {Int} {T})",
    "let $f $a = let $b = {U a:U} in fun $c -> {T b:U c:T} in $f {U} {T}",
    "let $f $g $h $a = $g ($h $a) in let $t $g = $f $g $g in $t ($t (fun $a -> {T a:T})) {T}",
    "let rec $f $g $n $a = if $n = 0 then $a else $f $g ($n - 1) ($g $n $a) in let $b = {U} in $f (fun $n $a -> {T n:Int a:T b:U}) 2 {T}",
    "let rec $f $n $k = if $n = 0 then $k {T} else $f ($n - 1) (fun $a -> $k {T a:T n:Int}) in $f 5 (fun $a -> $a)",
    "(Fun.id (fun $a $b $c $d $e -> {T a:Int b:U e:T})) {Int} {U} () {Bool} {T}",
    "let $f = Fun.id (fun $a $b $c $d -> {T a:Int d:U}) {Int} in let $g = $f () in $g () {U}",
    "let $f ?($a = {U}) $b = {T a:U b:T} in $f ~$a:{U} ($f {T})",
    "let $r = ref {T} in List.iteri (fun $n $b -> let $a = !$r in $r := {T n:Int a:T b:U}) {List}; !$r",
    "let $r = ref {T} in Array.iter (fun $b -> let $a = !$r in $r := {T a:T b:U}) {Array}; !$r",
    "let $r = ref {T} in String.iteri (fun $n $b -> $r := {T n:Int b:Char}) {String}; !$r",
    "fst (List.fold_left (fun ($a, $n) $b -> ({T a:T b:U n:Int}, $n + 1)) ({T}, 0) {List})",
    "snd (Array.fold_right (fun $b ($c, $a) -> if {Bool} then ($c +. 1., $a) else ($c, {T a:T b:U c:Float})) {Array} (0., {T}))",
    "List.fold_right (fun $b $a -> {T a:T b:U}) {List} {T}",
    "String.fold_left (fun $a $b -> {T a:T b:Char}) {T} {String}",
    "List.hd (List.mapi (fun $n $b -> {T n:Int b:U}) (List.filter (fun $b -> {Bool b:U}) {List}) @ [{T}])",
    "List.hd (List.rev ({T} :: List.filter_map (fun $b -> if {Bool b:U} then Some {T b:U} else None) {List}))",
    "List.nth (List.init 2 (fun $n -> {T n:Int})) 1",
    "(Array.mapi (fun $n $b -> {T n:Int b:U}) (Array.init 2 (fun $n -> {U n:Int}))).(1)",
    "let $a = [| [| {T}; {T} |] |] and $n = 1 in $a.(0).($n) <- {T}; $a.(0).($n)",
    "if List.exists (fun $b -> {Bool b:U}) {List} || Array.for_all (fun $b -> {Bool b:U}) {Array} then {T} else {T}",
    "match List.find_opt (fun $b -> {Bool b:U}) {List} with Some $b -> {T b:U} | None -> {T}",
    "Option.value ~default:{T} (Array.find_map (fun $b -> if {Bool b:U} then Some {T b:U} else None) {Array})",
    "match Option.map (fun $b -> {T b:U}) (Option.bind {Option} (fun $b -> {Option b:U})) with Some $a -> $a | None -> {T}",
    "match Result.bind (if {Bool} then Ok {U} else Error {Int}) (fun $b -> Ok {T b:U}) with Ok $a -> $a | Error $n -> {T n:Int}",
    "List.to_seq {List} |> Seq.map (fun $b -> ($b, {Int})) |> Seq.filter (fun (_, $n) -> {Bool n:Int}) |> Seq.fold_left (fun $a ($b, _) -> {T a:T b:U}) {T}",
    "let $r = speed {Float} {Float} in $r.dx <- $r.dy +. {Float}; let $c = $r.dx in {T c:Float}",
    "let $f $a = if {Bool} then raise Exit else $a in try (try $f {T} with Not_found -> {T} | $e when {Bool} -> raise $e) with Exit -> {T}",
    "(let $b = {U} in fun $a -> {T a:T b:U}) @@ {T}",
];

impl Generator<'_> {
    pub(super) fn idiom(&mut self, ty: &Type, depth: usize) -> String {
        let other = self.ty(1);
        let prefix = self.name();
        let idiom = self.choices.pick(IDIOMS).replace('$', &prefix);
        let type_named = |name: &str| match name {
            "T" => ty.clone(),
            "U" => other.clone(),
            "List" => Type::List(Box::new(other.clone())),
            "Array" => Type::Array(Box::new(other.clone())),
            "Option" => Type::Option(Box::new(other.clone())),
            "Int" => Type::Int,
            "Float" => Type::Float,
            "Bool" => Type::Bool,
            "Char" => Type::Char,
            _ => Type::String,
        };
        let mut text = String::new();
        for piece in idiom.split_inclusive('}') {
            let (before, hole) = piece.split_once('{').unwrap_or((piece, ""));
            text += before;
            let mut words = hole.trim_end_matches('}').split_whitespace();
            let Some(wanted) = words.next() else { continue };
            let variable = |(name, ty)| (format!("{prefix}{name}"), type_named(ty));
            let bound: Vec<_> =
                words.filter_map(|word| word.split_once(':')).map(variable).collect();
            let bound: Vec<_> = bound.iter().map(|(name, ty)| (name, ty)).collect();
            text += &format!("({})", self.under(&bound, &type_named(wanted), depth.min(2)));
        }
        text
    }
}
