(** 0. *)
let zero : float = 0.

(** 1. *)
let one : float = 1.

(** -1. *)
let minus_one : float = -1.

(** Whether it is one of the two infinities. *)
let is_infinite : float -> bool = fun number -> abs_float number = infinity

(** Whether its sign is minus, as that of `-0.` is. *)
let sign_bit : float -> bool = fun number -> Runtime.float_bits number < 0

(** What kind of float it is. *)
let classify_float : float -> fpclass =
 fun number ->
  if Float.is_nan number then FP_nan
  else if Float.is_infinite number then FP_infinite
  else if number = 0. then FP_zero
  else if abs_float number < min_float then FP_subnormal
  else FP_normal

(** The float next to the first, toward the second. *)
let next_after : float -> float -> float =
 fun number goal ->
  if Float.is_nan number || Float.is_nan goal then nan
  else if number = goal then goal
  else if number = 0. then copysign (Runtime.float_of_bits 1) goal
  else Runtime.float_of_bits (Runtime.float_bits number + if number < goal = (number > 0.) then 1 else -1)

(** The next larger float. *)
let succ : float -> float = fun number -> Float.next_after number infinity

(** The next smaller float. *)
let pred : float -> float = fun number -> Float.next_after number neg_infinity

(** A fraction from a half to just below one, and the power of two that it is multiplied by. *)
let rec frexp : float -> float * int =
 fun number ->
  match Float.classify_float number with
  | FP_normal ->
    let exponent = ((Runtime.float_bits number lsr 52) land 0x7ff) - 1022 in
    (ldexp number (-exponent), exponent)
  | FP_subnormal ->
    let fraction, exponent = frexp (ldexp number 64) in
    (fraction, exponent - 64)
  | FP_zero | FP_infinite | FP_nan -> (number, 0)

(** `min` and `max`. *)
let min_max : float -> float -> float * float = fun a b -> (Float.min a b, Float.max a b)

(** The smaller, where NaN counts as missing. *)
let min_num : float -> float -> float =
 fun a b -> if Float.is_nan a then b else if Float.is_nan b then a else Float.min a b

(** The larger, where NaN counts as missing. *)
let max_num : float -> float -> float =
 fun a b -> if Float.is_nan a then b else if Float.is_nan b then a else Float.max a b

(** `min_num` and `max_num`. *)
let min_max_num : float -> float -> float * float =
 fun a b -> (Float.min_num a b, Float.max_num a b)

(** `Hashtbl.hash` on floats. *)
let hash : float -> int = Hashtbl.hash

(* The series of `erf` whose terms are all positive. *)
let erf_near_zero : float -> float =
 fun x ->
  let rec sum total term n =
    if abs_float term <= abs_float total *. 1e-18 then total
    else sum (total +. term) (term *. 2. *. x *. x /. (n +. 2.)) (n +. 2.)
  in
  2. /. sqrt Float.pi *. exp (-.x *. x) *. sum 0. x 1.

(* Laplace's continued fraction for `erfc`, from 1 on. *)
let erfc_far_out : float -> float =
 fun x ->
  let rec fraction rest n = if n = 0. then rest else fraction (x +. (n /. 2. /. rest)) (n -. 1.) in
  exp (-.x *. x) /. sqrt Float.pi /. fraction x 300.

(** The error function, to about fifteen digits. *)
let erf : float -> float =
 fun x ->
  if abs_float x < 1. then erf_near_zero x else copysign (1. -. erfc_far_out (abs_float x)) x

(** One less the error function. *)
let erfc : float -> float = fun x -> if x >= 1. then erfc_far_out x else 1. -. Float.erf x
