(* Plane geometry on pairs of floats. *)

(** The distance between two points. *)
let distance (x1, y1) (x2, y2) = hypot (x2 -. x1) (y2 -. y1)

(** The length of a path through the points, in order. *)
let rec path_length = function
  | first :: (second :: _ as rest) -> distance first second +. path_length rest
  | [ _ ] | [] -> 0.0
