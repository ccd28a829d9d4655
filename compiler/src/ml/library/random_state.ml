(* A number below the bound, from those that `draw` gives up to `largest`. The last, partial run of
   `bound` numbers would favour the small ones. *)
let rec below : string -> int -> (unit -> int) -> int -> int =
 fun name largest draw bound ->
  if bound <= 0 then invalid_arg name;
  let drawn = draw () in
  if drawn - (drawn mod bound) > largest - bound + 1 then below name largest draw bound
  else drawn mod bound

(* So many random bits, of which the first drawn are the lowest. *)
let rec wide_bits : t -> int -> int =
 fun state count ->
  let low = Random.State.bits state in
  if count <= 30 then low land ((1 lsl count) - 1) else low lor (wide_bits state (count - 30) lsl 30)

(** An `int32` from 0 to just below the bound. *)
let int32 : t -> int32 -> int32 =
 fun state bound ->
  Int32.of_int (below "Random.int32" 0x7fff_ffff (fun () -> wide_bits state 31) (Int32.to_int bound))

(** An `int64` from 0 to just below the bound. *)
let int64 : t -> int64 -> int64 =
 fun state bound ->
  Int64.of_int (below "Random.int64" max_int (fun () -> wide_bits state 63) (Int64.to_int bound))

(** A `nativeint` from 0 to just below the bound. *)
let nativeint : t -> nativeint -> nativeint = Runtime.cast Random.State.int64

(** As `int`, for any positive bound. Above 2³⁰ its numbers are not OCaml's, whose `int` is
    narrower. *)
let full_int : t -> int -> int =
 fun state bound ->
  if bound > 0 && bound < 1 lsl 30 then Random.State.int state bound
  else below "Random.full_int" max_int (fun () -> wide_bits state 63) bound
