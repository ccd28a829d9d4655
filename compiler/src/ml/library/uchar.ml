(* A character is its number. *)

(** Whether a number is that of a Unicode scalar value. *)
let is_valid : int -> bool =
 fun code -> (code >= 0 && code < 0xd800) || (code > 0xdfff && code <= 0x10ffff)

(** The character with this number. Raises `Invalid_argument`. *)
let of_int : int -> t =
 fun code ->
  if Uchar.is_valid code then Runtime.cast code
  else invalid_arg (Printf.sprintf "%X is not an Unicode scalar value" code)

(** The same as `of_int`. *)
let unsafe_of_int : int -> t = Uchar.of_int

(** Its number. *)
let to_int : t -> int = Runtime.cast Fun.id

(** U+0000. *)
let min : t = Runtime.cast 0

(** U+10FFFF. *)
let max : t = Runtime.cast 0x10ffff

(** The byte order mark, U+FEFF. *)
let bom : t = Runtime.cast 0xfeff

(** The replacement character, U+FFFD. *)
let rep : t = Runtime.cast 0xfffd

(** The next, past the surrogates. Raises `Invalid_argument`. *)
let succ : t -> t =
 fun own ->
  match Uchar.to_int own with
  | 0x10ffff -> invalid_arg "U+10FFFF has no successor"
  | code -> Uchar.of_int (if code = 0xd7ff then 0xe000 else code + 1)

(** The one before. Raises `Invalid_argument`. *)
let pred : t -> t =
 fun own ->
  match Uchar.to_int own with
  | 0 -> invalid_arg "U+0000 has no predecessor"
  | code -> Uchar.of_int (if code = 0xe000 then 0xd7ff else code - 1)

(** Whether it is in Latin-1. *)
let is_char : t -> bool = fun own -> Uchar.to_int own < 256

(** The character that a byte is in Latin-1. *)
let of_char : char -> t = Runtime.cast Char.code

(** Its byte in Latin-1. Raises `Invalid_argument`. *)
let to_char : t -> char =
 fun own ->
  if Uchar.is_char own then Runtime.cast own
  else invalid_arg (Printf.sprintf "U+%04X is not a latin1 character" (Uchar.to_int own))

(** The low byte of its number. *)
let unsafe_to_char : t -> char = Runtime.cast Char.unsafe_chr

(** `=`. *)
let equal : t -> t -> bool = Runtime.cast Int.equal

(** Orders by number. *)
let compare : t -> t -> int = Runtime.cast Int.compare

(** Its number. *)
let hash : t -> int = Uchar.to_int
