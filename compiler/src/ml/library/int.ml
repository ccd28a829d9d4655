(** 0. *)
let zero : int = 0

(** 1. *)
let one : int = 1

(** -1. *)
let minus_one : int = -1
