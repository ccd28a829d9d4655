type tree = Leaf | Node of tree * int * tree

let rec insert (key : int) tree =
  match tree with
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, own, right) ->
      if key < own then Node (insert key left, own, right)
      else if key > own then Node (left, own, insert key right)
      else tree

let rec contains (key : int) = function
  | Leaf -> false
  | Node (left, own, right) -> key = own || contains key (if key < own then left else right)

let next seed = seed * 48271 mod 2147483647

(* Each version is searched after the next one has been made from it. *)
let run n =
  let rec step count seed tree hits =
    if count = 0 then hits
    else
      let key = seed mod n in
      let larger = insert key tree in
      step (count - 1) (next seed) larger (if contains key tree then hits + 1 else hits)
  in
  step n 1 Leaf 0
