let text : bytes -> string = Bytes.to_string

let bytes : string -> bytes = Bytes.of_string

(** No bytes. *)
let empty : bytes = bytes ""

(** One byte, repeated. *)
let make : int -> char -> bytes = fun length byte -> bytes (String.make length byte)

(** So many zeros. *)
let create : int -> bytes = fun length -> Bytes.make length '\000'

(** The bytes of which number `i` is `f i`. *)
let init : int -> (int -> char) -> bytes = fun length byte -> bytes (String.init length byte)

(** Separate bytes that are the same. *)
let copy : bytes -> bytes = fun own -> bytes (text own)

(** `sub_string b start length`. Raises `Invalid_argument`. *)
let sub_string : bytes -> int -> int -> string =
 fun own start length -> String.sub (text own) start length

(** The same, as bytes. *)
let sub : bytes -> int -> int -> bytes =
 fun own start length -> bytes (Bytes.sub_string own start length)

(** `blit source start b target length`. The two may overlap. Raises `Invalid_argument`. *)
let blit : bytes -> int -> bytes -> int -> int -> unit =
 fun source start own target length ->
  Runtime.check_range "Bytes.blit" start length (Bytes.length source);
  Runtime.check_range "Bytes.blit" target length (Bytes.length own);
  Bytes.blit_string (Bytes.sub_string source start length) 0 own target length

(** The same as `blit`. *)
let unsafe_blit : bytes -> int -> bytes -> int -> int -> unit = Bytes.blit

(** `extend b left right` has so many more bytes at each end, or fewer for a negative number. *)
let extend : bytes -> int -> int -> bytes =
 fun own left right ->
  let longer = Bytes.create (Bytes.length own + left + right) in
  let start = max 0 (-left) and target = max 0 left in
  let length = min (Bytes.length own - start) (Bytes.length longer - target) in
  if length > 0 then Bytes.blit own start longer target length;
  longer

(** Joins with a separator. *)
let concat : bytes -> bytes list -> bytes =
 fun separator parts -> bytes (String.concat (text separator) (List.map text parts))

(** Joins two. *)
let cat : bytes -> bytes -> bytes = fun left right -> bytes (text left ^ text right)

(** Calls the function on each byte and its index. *)
let iteri : (int -> char -> unit) -> bytes -> unit =
 fun visit own ->
  for index = 0 to Bytes.length own - 1 do
    visit index (Bytes.get own index)
  done

(** Calls the function on each byte. *)
let iter : (char -> unit) -> bytes -> unit =
 fun visit own -> Bytes.iteri (fun _ byte -> visit byte) own

(** The bytes, each read when its turn comes. *)
let to_seq : bytes -> char Seq.t =
 fun own -> Runtime.indexed (fun () -> Bytes.length own) (Bytes.get own)

(** The same, with their indices. *)
let to_seqi : bytes -> (int * char) Seq.t =
 fun own -> Runtime.indexed (fun () -> Bytes.length own) (fun index -> (index, Bytes.get own index))

(** As in `String`. *)
let of_seq : char Seq.t -> bytes = fun items -> bytes (String.of_seq items)

(** As in `String`. *)
let map : (char -> char) -> bytes -> bytes = fun change own -> bytes (String.map change (text own))

(** As in `String`. *)
let mapi : (int -> char -> char) -> bytes -> bytes =
 fun change own -> bytes (String.mapi change (text own))

(** As in `String`. *)
let fold_left : ('a -> char -> 'a) -> 'a -> bytes -> 'a =
 fun step first own -> String.fold_left step first (text own)

(** As in `String`. *)
let fold_right : (char -> 'a -> 'a) -> bytes -> 'a -> 'a =
 fun step own last -> String.fold_right step (text own) last

(** As in `String`. *)
let for_all : (char -> bool) -> bytes -> bool = fun test own -> String.for_all test (text own)

(** As in `String`. *)
let exists : (char -> bool) -> bytes -> bool = fun test own -> String.exists test (text own)

(** As in `String`. *)
let trim : bytes -> bytes = fun own -> bytes (String.trim (text own))

(** As in `String`. *)
let escaped : bytes -> bytes = fun own -> bytes (String.escaped (text own))

(** As in `String`. *)
let uppercase_ascii : bytes -> bytes = fun own -> bytes (String.uppercase_ascii (text own))

(** As in `String`. *)
let lowercase_ascii : bytes -> bytes = fun own -> bytes (String.lowercase_ascii (text own))

(** As in `String`. *)
let capitalize_ascii : bytes -> bytes = fun own -> bytes (String.capitalize_ascii (text own))

(** As in `String`. *)
let uncapitalize_ascii : bytes -> bytes = fun own -> bytes (String.uncapitalize_ascii (text own))

(** As in `String`. *)
let index : bytes -> char -> int = fun own byte -> String.index (text own) byte

(** As in `String`. *)
let index_opt : bytes -> char -> int option = fun own byte -> String.index_opt (text own) byte

(** As in `String`. *)
let rindex : bytes -> char -> int = fun own byte -> String.rindex (text own) byte

(** As in `String`. *)
let rindex_opt : bytes -> char -> int option = fun own byte -> String.rindex_opt (text own) byte

(** As in `String`. *)
let contains : bytes -> char -> bool = fun own byte -> String.contains (text own) byte

(** As in `String`. *)
let index_from : bytes -> int -> char -> int =
 fun own at byte -> String.index_from (text own) at byte

(** As in `String`. *)
let index_from_opt : bytes -> int -> char -> int option =
 fun own at byte -> String.index_from_opt (text own) at byte

(** As in `String`. *)
let rindex_from : bytes -> int -> char -> int =
 fun own at byte -> String.rindex_from (text own) at byte

(** As in `String`. *)
let rindex_from_opt : bytes -> int -> char -> int option =
 fun own at byte -> String.rindex_from_opt (text own) at byte

(** As in `String`. *)
let contains_from : bytes -> int -> char -> bool =
 fun own at byte -> String.contains_from (text own) at byte

(** As in `String`. *)
let rcontains_from : bytes -> int -> char -> bool =
 fun own at byte -> String.rcontains_from (text own) at byte

(** As in `String`. *)
let compare : bytes -> bytes -> int = fun left right -> String.compare (text left) (text right)

(** As in `String`. *)
let equal : bytes -> bytes -> bool = fun left right -> text left = text right

(** As in `String`. *)
let starts_with : prefix:bytes -> bytes -> bool =
 fun ~prefix own -> String.starts_with ~prefix:(text prefix) (text own)

(** As in `String`. *)
let ends_with : suffix:bytes -> bytes -> bool =
 fun ~suffix own -> String.ends_with ~suffix:(text suffix) (text own)

(** As in `String`. *)
let split_on_char : char -> bytes -> bytes list =
 fun separator own -> List.map bytes (String.split_on_char separator (text own))

let store : int -> bool -> bytes -> int -> 'number -> unit =
 fun count is_big own start number ->
  Runtime.check_range "index out of bounds" start count (Bytes.length own);
  Bytes.blit_string (Runtime.pack count is_big (Runtime.cast number)) 0 own start count

(** As in `String`. *)
let get_uint8 : bytes -> int -> int = fun own at -> String.get_uint8 (text own) at

(** Stores what `get_uint8` reads. *)
let set_uint8 : bytes -> int -> int -> unit = fun own at number -> store 1 true own at number

(** As in `String`. *)
let get_int8 : bytes -> int -> int = fun own at -> String.get_int8 (text own) at

(** Stores what `get_int8` reads. *)
let set_int8 : bytes -> int -> int -> unit = fun own at number -> store 1 true own at number

(** As in `String`. *)
let get_uint16_be : bytes -> int -> int = fun own at -> String.get_uint16_be (text own) at

(** Stores what `get_uint16_be` reads. *)
let set_uint16_be : bytes -> int -> int -> unit = fun own at number -> store 2 true own at number

(** As in `String`. *)
let get_uint16_le : bytes -> int -> int = fun own at -> String.get_uint16_le (text own) at

(** Stores what `get_uint16_le` reads. *)
let set_uint16_le : bytes -> int -> int -> unit = fun own at number -> store 2 false own at number

(** As in `String`. *)
let get_uint16_ne : bytes -> int -> int = fun own at -> String.get_uint16_ne (text own) at

(** Stores what `get_uint16_ne` reads. *)
let set_uint16_ne : bytes -> int -> int -> unit =
 fun own at number -> store 2 Sys.big_endian own at number

(** As in `String`. *)
let get_int16_be : bytes -> int -> int = fun own at -> String.get_int16_be (text own) at

(** Stores what `get_int16_be` reads. *)
let set_int16_be : bytes -> int -> int -> unit = fun own at number -> store 2 true own at number

(** As in `String`. *)
let get_int16_le : bytes -> int -> int = fun own at -> String.get_int16_le (text own) at

(** Stores what `get_int16_le` reads. *)
let set_int16_le : bytes -> int -> int -> unit = fun own at number -> store 2 false own at number

(** As in `String`. *)
let get_int16_ne : bytes -> int -> int = fun own at -> String.get_int16_ne (text own) at

(** Stores what `get_int16_ne` reads. *)
let set_int16_ne : bytes -> int -> int -> unit =
 fun own at number -> store 2 Sys.big_endian own at number

(** As in `String`. *)
let get_int32_be : bytes -> int -> int32 = fun own at -> String.get_int32_be (text own) at

(** Stores what `get_int32_be` reads. *)
let set_int32_be : bytes -> int -> int32 -> unit = fun own at number -> store 4 true own at number

(** As in `String`. *)
let get_int32_le : bytes -> int -> int32 = fun own at -> String.get_int32_le (text own) at

(** Stores what `get_int32_le` reads. *)
let set_int32_le : bytes -> int -> int32 -> unit = fun own at number -> store 4 false own at number

(** As in `String`. *)
let get_int32_ne : bytes -> int -> int32 = fun own at -> String.get_int32_ne (text own) at

(** Stores what `get_int32_ne` reads. *)
let set_int32_ne : bytes -> int -> int32 -> unit =
 fun own at number -> store 4 Sys.big_endian own at number

(** As in `String`. *)
let get_int64_be : bytes -> int -> int64 = fun own at -> String.get_int64_be (text own) at

(** Stores what `get_int64_be` reads. *)
let set_int64_be : bytes -> int -> int64 -> unit = fun own at number -> store 8 true own at number

(** As in `String`. *)
let get_int64_le : bytes -> int -> int64 = fun own at -> String.get_int64_le (text own) at

(** Stores what `get_int64_le` reads. *)
let set_int64_le : bytes -> int -> int64 -> unit = fun own at number -> store 8 false own at number

(** As in `String`. *)
let get_int64_ne : bytes -> int -> int64 = fun own at -> String.get_int64_ne (text own) at

(** Stores what `get_int64_ne` reads. *)
let set_int64_ne : bytes -> int -> int64 -> unit =
 fun own at number -> store 8 Sys.big_endian own at number
