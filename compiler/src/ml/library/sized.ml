(* What `Int32`, `Int64` and `Nativeint` share. A `t` is an `int` that fits `width` bits. *)

let number : t -> int = fun own -> Runtime.cast own

let fitting : int -> t = fun number -> Runtime.cast number

(** 0. *)
let zero : t = Runtime.cast 0

(** 1. *)
let one : t = Runtime.cast 1

(** -1. *)
let minus_one : t = Runtime.cast (-1)

(** The smallest. *)
let min_int : t = fitting (-1 lsl (width - 1))

(** The largest. *)
let max_int : t = fitting (lnot (-1 lsl (width - 1)))

(** The low bits of an integer. *)
let of_int : int -> t = wrap

(** The same number. *)
let to_int : t -> int = Runtime.cast Fun.id

(** The sum, which like all of these wraps around. *)
let add : t -> t -> t = wrapping_add

(** The difference. *)
let sub : t -> t -> t = wrapping_sub

(** The product. *)
let mul : t -> t -> t = wrapping_mul

(** The quotient, rounded toward zero. Raises `Division_by_zero`. *)
let div : t -> t -> t = fun a b -> wrap (Runtime.wrapping_div (number a) (number b))

(** The remainder, with the sign of the first. Raises `Division_by_zero`. *)
let rem : t -> t -> t = Runtime.cast ( mod )

(** Negation. *)
let neg : t -> t = fun own -> wrapping_sub (fitting 0) own

(** One more. *)
let succ : t -> t = fun own -> wrapping_add own (fitting 1)

(** One less. *)
let pred : t -> t = fun own -> wrapping_sub own (fitting 1)

(** The absolute value. *)
let abs : t -> t = fun own -> if number own < 0 then wrapping_sub (fitting 0) own else own

(** Bitwise and. *)
let logand : t -> t -> t = Runtime.cast ( land )

(** Bitwise or. *)
let logor : t -> t -> t = Runtime.cast ( lor )

(** Bitwise exclusive or. *)
let logxor : t -> t -> t = Runtime.cast ( lxor )

(** Bitwise complement. *)
let lognot : t -> t = Runtime.cast lnot

(** Shifts the bits left. *)
let shift_left : t -> int -> t = fun own count -> wrap (number own lsl count)

(** Shifts the bits right, keeping the sign. *)
let shift_right : t -> int -> t = Runtime.cast ( asr )

let unsigned : t -> int = fun own -> number own land (-1 lsr (64 - width))

(** Shifts the bits right, filling with zeros. *)
let shift_right_logical : t -> int -> t = fun own count -> wrap (unsigned own lsr count)

(** `compare`. *)
let compare : t -> t -> int = Runtime.cast Int.compare

(** `=`. *)
let equal : t -> t -> bool = Runtime.cast Int.equal

(** The smaller. *)
let min : t -> t -> t = Runtime.cast Int.min

(** The larger. *)
let max : t -> t -> t = Runtime.cast Int.max

let order_unsigned : int -> int -> int = fun a b -> Int.compare (a lxor min_int) (b lxor min_int)

(* Halving the dividend makes it positive, and leaves the quotient at most one too small. *)
let divide_unsigned : int -> int -> int =
 fun a b ->
  let estimate = if b < 0 then 0 else ((a lsr 1) / b) lsl 1 in
  if order_unsigned (Runtime.wrapping_sub a (Runtime.wrapping_mul estimate b)) b >= 0 then estimate lor 1
  else estimate

(** `compare`, with both taken as unsigned. *)
let unsigned_compare : t -> t -> int = Runtime.cast order_unsigned

(** `div`, with both taken as unsigned. *)
let unsigned_div : t -> t -> t = fun a b -> wrap (divide_unsigned (unsigned a) (unsigned b))

(** `rem`, with both taken as unsigned. *)
let unsigned_rem : t -> t -> t =
 fun a b -> wrapping_sub a (wrapping_mul (wrap (divide_unsigned (unsigned a) (unsigned b))) b)

(** The number taken as unsigned, if that fits an `int`. *)
let unsigned_to_int : t -> int option =
 fun own -> if unsigned own >= 0 then Some (unsigned own) else None

(** Drops the fraction. *)
let of_float : float -> t = fun real -> wrap (Runtime.saturate real)

(** The nearest float. *)
let to_float : t -> float = Runtime.cast float_of_int

(** The decimal digits. *)
let to_string : t -> string = Runtime.cast string_of_int

(* Digits after `0x`, `0o`, `0b` or `0u` spell a bit pattern, and so may reach the sign bit. *)
let read : string -> t option =
 fun text ->
  let is_pattern = String.exists (fun byte -> String.contains "xXoObBuU" byte) text in
  let fits read = number (wrap read) = read || (is_pattern && abs read lsr width = 0) in
  match int_of_string_opt text with Some read when fits read -> Some (wrap read) | _ -> None

(** Reads an integer literal without its suffix. *)
let of_string_opt : string -> t option = read

(** The same. Raises `Failure`. *)
let of_string : string -> t =
 fun text -> match read text with Some own -> own | None -> failwith (name ^ ".of_string")
