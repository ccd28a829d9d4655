let name : string = "Int64"

(** The same number. *)
let of_nativeint : nativeint -> t = Runtime.cast Fun.id

(** The same number. *)
let to_nativeint : t -> nativeint = Runtime.cast Fun.id

(** A float's bits. *)
let bits_of_float : float -> t = Runtime.cast Runtime.float_bits

(** The float with these bits. *)
let float_of_bits : t -> float = Runtime.cast Runtime.float_of_bits
