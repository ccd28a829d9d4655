(** 0. *)
let zero : t = { re = 0.; im = 0. }

(** 1. *)
let one : t = { re = 1.; im = 0. }

(** The square root of -1. *)
let i : t = { re = 0.; im = 1. }

(** Negation. *)
let neg : t -> t = fun z -> { re = -.z.re; im = -.z.im }

(** The conjugate. *)
let conj : t -> t = fun z -> { z with im = -.z.im }

(** The sum. *)
let add : t -> t -> t = fun z w -> { re = z.re +. w.re; im = z.im +. w.im }

(** The difference. *)
let sub : t -> t -> t = fun z w -> { re = z.re -. w.re; im = z.im -. w.im }

(** The product. *)
let mul : t -> t -> t =
 fun z w -> { re = (z.re *. w.re) -. (z.im *. w.im); im = (z.re *. w.im) +. (z.im *. w.re) }

(** The quotient, by Smith's method, which does not overflow on the way. *)
let div : t -> t -> t =
 fun z w ->
  let by big small a b c d =
    let ratio = small /. big in
    let scale = big +. (ratio *. small) in
    { re = (a +. (ratio *. b)) /. scale; im = (c +. (ratio *. d)) /. scale }
  in
  if abs_float w.re >= abs_float w.im then by w.re w.im z.re z.im z.im (-.z.re)
  else by w.im w.re z.im z.re (-.z.re) z.im

(** The reciprocal. *)
let inv : t -> t = fun z -> Complex.div Complex.one z

(** The square of the modulus. *)
let norm2 : t -> float = fun z -> (z.re *. z.re) +. (z.im *. z.im)

(** The modulus. *)
let norm : t -> float = fun z -> hypot z.re z.im

(** The angle, from -π to π. *)
let arg : t -> float = fun z -> atan2 z.im z.re

(** The number with this modulus and this angle. *)
let polar : float -> float -> t =
 fun norm angle -> { re = norm *. cos angle; im = norm *. sin angle }

(** The square root whose real part is not negative. *)
let sqrt : t -> t =
 fun z ->
  let larger = sqrt ((abs_float z.re /. 2.) +. (Complex.norm z /. 2.)) in
  let smaller = abs_float z.im /. (2. *. larger) in
  let turned part = if z.im < 0. then -.part else part in
  if larger = 0. then Complex.zero
  else if z.re >= 0. then { re = larger; im = turned smaller }
  else { re = smaller; im = turned larger }

(** e to this power. *)
let exp : t -> t = fun z -> Complex.polar (exp z.re) z.im

(** The natural logarithm. *)
let log : t -> t = fun z -> { re = log (Complex.norm z); im = Complex.arg z }

(** The first to the power of the second. *)
let pow : t -> t -> t = fun z w -> Complex.exp (Complex.mul w (Complex.log z))
