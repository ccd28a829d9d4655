(** Whether it starts with `prefix`. *)
let starts_with : prefix:string -> string -> bool =
 fun ~prefix text ->
  String.length text >= String.length prefix && String.sub text 0 (String.length prefix) = prefix

(** Whether it ends with `suffix`. *)
let ends_with : suffix:string -> string -> bool =
 fun ~suffix text ->
  let start = String.length text - String.length suffix in
  start >= 0 && String.sub text start (String.length suffix) = suffix

(** As `rindex_opt`, at or before an index. *)
let rindex_from_opt : string -> int -> char -> int option =
 fun text last wanted ->
  if last < -1 || last >= String.length text then
    invalid_arg "String.rindex_from_opt / Bytes.rindex_from_opt";
  try Some (String.rindex_from text last wanted) with Not_found -> None

(** Whether the byte occurs at or before an index. *)
let rcontains_from : string -> int -> char -> bool =
 fun text last wanted ->
  if last < 0 || last >= String.length text then
    invalid_arg "String.rcontains_from / Bytes.rcontains_from";
  String.rindex_from_opt text last wanted <> None

(** The bytes. *)
let to_seq : string -> char Seq.t =
 fun text -> Runtime.indexed (fun () -> String.length text) (String.get text)

(** The bytes, with their indices. *)
let to_seqi : string -> (int * char) Seq.t = fun text -> Bytes.to_seqi (Bytes.of_string text)

(** A string of a sequence's bytes. *)
let of_seq : char Seq.t -> string = fun bytes -> Buffer.contents (Buffer.of_seq bytes)

let unsigned : int -> bool -> string -> int -> int = Runtime.unpack

let signed : int -> bool -> string -> int -> 'number =
 fun count is_big text start ->
  Runtime.cast (Runtime.signed (8 * count) (Runtime.unpack count is_big text start))

(** The unsigned number in one byte at an index. *)
let get_uint8 : string -> int -> int = fun text at -> unsigned 1 true text at

(** The signed number in one byte at an index. *)
let get_int8 : string -> int -> int = fun text at -> signed 1 true text at

(** The unsigned number in two bytes at an index, the high one first. *)
let get_uint16_be : string -> int -> int = fun text at -> unsigned 2 true text at

(** The unsigned number in two bytes at an index, the low one first. *)
let get_uint16_le : string -> int -> int = fun text at -> unsigned 2 false text at

(** The unsigned number in two bytes at an index, in the machine's order. *)
let get_uint16_ne : string -> int -> int = fun text at -> unsigned 2 Sys.big_endian text at

(** The signed number in two bytes at an index, the high one first. *)
let get_int16_be : string -> int -> int = fun text at -> signed 2 true text at

(** The signed number in two bytes at an index, the low one first. *)
let get_int16_le : string -> int -> int = fun text at -> signed 2 false text at

(** The signed number in two bytes at an index, in the machine's order. *)
let get_int16_ne : string -> int -> int = fun text at -> signed 2 Sys.big_endian text at

(** The signed number in four bytes at an index, the high one first. *)
let get_int32_be : string -> int -> int32 = fun text at -> signed 4 true text at

(** The signed number in four bytes at an index, the low one first. *)
let get_int32_le : string -> int -> int32 = fun text at -> signed 4 false text at

(** The signed number in four bytes at an index, in the machine's order. *)
let get_int32_ne : string -> int -> int32 = fun text at -> signed 4 Sys.big_endian text at

(** The signed number in eight bytes at an index, the high one first. *)
let get_int64_be : string -> int -> int64 = fun text at -> signed 8 true text at

(** The signed number in eight bytes at an index, the low one first. *)
let get_int64_le : string -> int -> int64 = fun text at -> signed 8 false text at

(** The signed number in eight bytes at an index, in the machine's order. *)
let get_int64_ne : string -> int -> int64 = fun text at -> signed 8 Sys.big_endian text at
