(** `=` on booleans. *)
let equal : bool -> bool -> bool = ( = )

(** Orders `false` first. *)
let compare : bool -> bool -> int = compare

(** 0 or 1. *)
let to_float : bool -> float = fun truth -> if truth then 1. else 0.
