(** The byte of a number's low eight bits. *)
let unsafe_chr : int -> char = fun number -> Runtime.cast (number land 0xff)
