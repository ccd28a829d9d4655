(* What `Int64` and `Nativeint` share: both have all of an `int`'s bits. *)

let width : int = 64

let wrap : int -> t = Runtime.cast Fun.id

let wrapping_add : t -> t -> t = Runtime.cast Runtime.wrapping_add

let wrapping_sub : t -> t -> t = Runtime.cast Runtime.wrapping_sub

let wrapping_mul : t -> t -> t = Runtime.cast Runtime.wrapping_mul

(** The same number. *)
let of_int32 : int32 -> t = Runtime.cast Fun.id

(** The low 32 bits. *)
let to_int32 : t -> int32 = Runtime.cast Int32.of_int
