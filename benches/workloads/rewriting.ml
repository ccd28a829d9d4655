(* Unary arithmetic by rewriting. A rule that does not fit raises an exception. *)
type term = Var of string | App of string * term list

exception Mismatch

let rec matching bound pattern term =
  match (pattern, term) with
  | Var name, _ -> (name, term) :: bound
  | App (f, patterns), App (g, terms) when f = g -> List.fold_left2 matching bound patterns terms
  | _ -> raise Mismatch

let zero = App ("zero", [])
let next a = App ("next", [ a ])
let add a b = App ("add", [ a; b ])
let mul a b = App ("mul", [ a; b ])
let fact a = App ("fact", [ a ])
let x = Var "x"
let y = Var "y"

let rules =
  [ (fact zero, next zero); (fact (next x), mul (next x) (fact x));
    (mul zero y, zero); (mul (next x) y, add y (mul x y));
    (add zero y, y); (add (next x) y, next (add x y)) ]

let rec normal bound = function
  | Var name -> List.assoc name bound
  | App (f, terms) -> rewrite (App (f, List.map (normal bound) terms)) rules

and rewrite term = function
  | [] -> term
  | (left, right) :: others -> (
    match matching [] left term with
    | bound -> normal bound right
    | exception Mismatch -> rewrite term others)

let rec of_int n = if n = 0 then zero else next (of_int (n - 1))
let rec to_int = function App ("next", [ a ]) -> 1 + to_int a | _ -> 0

let run n =
  let total = ref 0 in
  for round = 1 to n do
    total := !total + to_int (normal [] (fact (of_int (4 + round mod 3))))
  done;
  !total
