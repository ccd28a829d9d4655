let name : string = "Int32"

let width : int = 32

let wrap : int -> t = fun number -> Runtime.cast ((number lsl 32) asr 32)

let wrapping_add : t -> t -> t = fun a b -> wrap (Runtime.cast a + Runtime.cast b)

let wrapping_sub : t -> t -> t = fun a b -> wrap (Runtime.cast a - Runtime.cast b)

let wrapping_mul : t -> t -> t = fun a b -> wrap (Runtime.cast a * Runtime.cast b)

(** The bits of the nearest float of single precision. *)
let bits_of_float : float -> t = Runtime.cast Runtime.single_bits

(** The float of single precision with these bits. *)
let float_of_bits : t -> float = Runtime.cast Runtime.single_of_bits
