type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type ('k, 'v) table = ('k * 'v) tree
type expr = Num of int | Neg of expr | Block of statement list * expr
and statement = Print of expr | Skip
type suit = Clubs | Hearts | Spades

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) as t -> if x < v then Node (insert x l, v, r) else if x > v then Node (l, v, insert x r) else t

let rec fold f total = function Leaf -> total | Node (l, v, r) -> fold f (f (fold f total l) v) r

let rec eval = function Num n -> n | Neg e -> - (eval e) | Block (all, e) -> List.iter perform all; eval e
and perform = function Print e -> print_int (eval e) | Skip -> ()

let () =
  let before : (int, string) table = List.fold_right insert [(2, "b"); (1, "a"); (3, "c")] Leaf in
  let after = insert (0, "z") before in
  print_endline (fold (fun s (_, v) -> s ^ v) "" before ^ fold (fun s (_, v) -> s ^ v) " " after);
  print_int (eval (Block ([Print (Num 1); Skip; Print (Neg (Num 2))], Num 3)));
  List.iter (fun b -> print_string (if b then "T" else "F"))
    [Clubs < Spades; Skip < Print (Num 0); Num 9 < Neg (Num 0); None < Some 0; Some Hearts = Some Hearts; Leaf <> before; max Clubs Hearts = Hearts];
  print_newline ()

type light = Red | Off
type paint = Red | Blue

let is_on (l : light) = match l with Red -> true | Off -> false
let () = print_endline (string_of_bool (is_on Red && Red <> Blue))
