type tree = Leaf | Node of tree * tree

let rec make depth = if depth = 0 then Node (Leaf, Leaf) else Node (make (depth - 1), make (depth - 1))

let rec size = function Leaf -> 0 | Node (left, right) -> 1 + size left + size right

(* One tree lives throughout, while many smaller ones come and go. *)
let run n =
  let kept = make n and total = ref 0 in
  for step = 1 to n / 4 do
    let depth = 4 * step in
    for _ = 1 to 1 lsl (n - depth) do
      total := !total + size (make depth)
    done
  done;
  !total + size kept
