(** True. *)
let equal : unit -> unit -> bool = fun () () -> true

(** Zero. *)
let compare : unit -> unit -> int = fun () () -> 0

(** `"()"`. *)
let to_string : unit -> string = fun () -> "()"
