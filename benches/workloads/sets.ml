(* The game of life, on a set of cells. *)
module Cells = Set.Make (struct
  type t = int * int
  let compare = compare
end)

let neighbours (x, y) =
  List.map (fun (dx, dy) -> (x + dx, y + dy)) [ (-1, -1); (-1, 0); (-1, 1); (0, -1); (0, 1); (1, -1); (1, 0); (1, 1) ]

let step alive =
  let near = Cells.fold (fun cell near -> List.fold_left (fun near c -> Cells.add c near) near (neighbours cell)) alive alive in
  let lives cell =
    match List.length (List.filter (fun c -> Cells.mem c alive) (neighbours cell)) with
    | 3 -> true
    | 2 -> Cells.mem cell alive
    | _ -> false
  in
  Cells.filter lives near

let run n =
  let rec from generation alive = if generation = n then alive else from (generation + 1) (step alive) in
  Cells.cardinal (from 0 (Cells.of_list [ (1, 0); (2, 0); (0, 1); (1, 1); (1, 2) ]))
