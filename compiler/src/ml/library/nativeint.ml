let name : string = "Nativeint"

(** 64, on every machine. *)
let size : int = width
