module type ORDERED = sig
  type t
  val compare : t -> t -> int
  val show : t -> string
end

module Bag (Item : ORDERED) = struct
  type t = Leaf | Node of t * Item.t * t
  exception Missing of Item.t
  let made = ref 0
  let rec add item = function
    | Leaf -> incr made; Node (Leaf, item, Leaf)
    | Node (left, own, right) when Item.compare item own < 0 -> Node (add item left, own, right)
    | Node (left, own, right) -> Node (left, own, add item right)
  let rec show = function Leaf -> "" | Node (left, item, right) -> show left ^ Item.show item ^ show right
  let of_list items = List.fold_right add items Leaf
  let fail item = raise (Missing item)
  let () = print_endline "applied"
end

module Number = struct
  type t = int
  let compare = compare
  let show = string_of_int
end

module Reversed (Item : ORDERED) : ORDERED with type t = Item.t = struct
  include Item
  let compare a b = compare b a
end

module Pair (A : ORDERED) (B : ORDERED) = struct
  type t = A.t * B.t
  let compare (a, b) (c, d) = match A.compare a c with 0 -> B.compare b d | order -> order
  let show (a, b) = "(" ^ A.show a ^ B.show b ^ ")"
end

module Twice (F : functor (X : ORDERED) -> ORDERED with type t = X.t) (X : ORDERED) = F (F (X))
module Counter () = struct
  let count = ref 0
  let next () = incr count; !count
end

module Guard (E : sig exception Stop end) = struct
  let run f = try f () with E.Stop -> "stopped" | Not_found -> "not found"
end

module Up = Bag (Number)
module Again = Bag (Number)
module Down = Bag (Reversed (Number))
module With_number = Pair (Number)
module Pairs = Bag (With_number (struct type t = char let compare = Char.compare let show = String.make 1 end))
module Back = Bag (Twice (Reversed) (Number))
module First = Counter ()
module Second = Counter ()
module Exits = Guard (struct exception Stop = Exit end)

let shared : Bag(Number).t = Again.add 2 (Up.of_list [ 3; 1 ])
let pairs = Pairs.show (Pairs.of_list [ (2, 'a'); (1, 'b'); (1, 'a') ])

let sorted (type a) (compare : a -> a -> int) show items =
  let module Local = Bag (struct
    type t = a
    let compare = compare
    let show = show
  end) in
  try Local.fail (List.hd items) with Local.Missing first -> show first ^ ":" ^ Local.show (Local.of_list items)

let () =
  List.iter print_endline [ Up.show shared; Down.show (Down.of_list [ 1; 3; 2 ]); pairs; Back.show (Back.of_list [ 2; 1 ]) ];
  Printf.printf "%d %d\n" !Up.made !Again.made;
  (try Up.fail 1 with Again.Missing _ -> print_endline "wrong" | Up.Missing n -> print_endline (Number.show n));
  ignore (First.next ());
  Printf.printf "%d %d\n" (First.next ()) (Second.next ());
  print_endline (Exits.run (fun () -> raise Exit));
  print_endline (sorted compare Fun.id [ "b"; "c"; "a" ]);
  print_endline (sorted (fun a b -> compare b a) string_of_float [ 1.; 2. ])

module Edges (V : Set.OrderedType) = struct
  module Vertices = Set.Make (V)
  let around vertex = Vertices.singleton vertex
end

module Search (V : Set.OrderedType) (_ : sig end) = struct
  module Graph = Edges (V)
  module Seen = Set.Make (V)
  let unseen vertex seen = Seen.diff (Graph.around vertex) seen
end

module Tally (K : sig module Key : Map.OrderedType end) : sig
  val one : K.Key.t -> int Map.Make(K.Key).t
end = struct
  module Counts = Map.Make (K.Key)
  let one key = Counts.singleton key 1
end

module Early = Search (Char) (Unit)
module Letters = Set.Make (Char)
module Keys = struct module Key = Char end
module Per_letter = Map.Make (Char)
module Tallied = Tally (Keys)

let () =
  print_int (Letters.cardinal (Letters.add 'b' (Early.unseen 'a' Letters.empty)));
  print_int (Per_letter.find 'z' (Tallied.one 'z'));
  print_newline ()

module Late = Search (Char) (Int)
module Both (A : Set.OrderedType) (B : Set.OrderedType) = struct
  let order (a, b) (c, d) = (A.compare a c, B.compare b d)
end
module Numbers = Both (Int) (Int)
module Mixed = Both (Int) (Char)

let () = print_int (fst (Numbers.order (1, 2) (1, 3)) + abs (snd (Mixed.order (1, 'a') (1, 'b')))); print_newline ()
