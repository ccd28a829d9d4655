(* A `floatarray` is an array, so each function is that of `Array` at another type. *)

(** As in `Array`. *)
let length : t -> int = Runtime.cast Array.length

(** As in `Array`. *)
let get : t -> int -> float = Runtime.cast Array.get

(** As in `Array`. *)
let unsafe_get : t -> int -> float = Runtime.cast Array.unsafe_get

(** As in `Array`. *)
let set : t -> int -> float -> unit = Runtime.cast Array.set

(** As in `Array`. *)
let unsafe_set : t -> int -> float -> unit = Runtime.cast Array.unsafe_set

(** As in `Array`. *)
let make : int -> float -> t = Runtime.cast Array.make

(** As `Array.create_float`. *)
let create : int -> t = Runtime.cast Array.create_float

(** As in `Array`. *)
let init : int -> (int -> float) -> t = Runtime.cast Array.init

(** As in `Array`. *)
let append : t -> t -> t = Runtime.cast Array.append

(** As in `Array`. *)
let concat : t list -> t = Runtime.cast Array.concat

(** As in `Array`. *)
let sub : t -> int -> int -> t = Runtime.cast Array.sub

(** As in `Array`. *)
let copy : t -> t = Runtime.cast Array.copy

(** As in `Array`. *)
let fill : t -> int -> int -> float -> unit = Runtime.cast Array.fill

(** As in `Array`. *)
let blit : t -> int -> t -> int -> int -> unit = Runtime.cast Array.blit

(** As in `Array`. *)
let to_list : t -> float list = Runtime.cast Array.to_list

(** As in `Array`. *)
let of_list : float list -> t = Runtime.cast Array.of_list

(** As in `Array`. *)
let iter : (float -> unit) -> t -> unit = Runtime.cast Array.iter

(** As in `Array`. *)
let iteri : (int -> float -> unit) -> t -> unit = Runtime.cast Array.iteri

(** As in `Array`. *)
let map : (float -> float) -> t -> t = Runtime.cast Array.map

(** As in `Array`. *)
let mapi : (int -> float -> float) -> t -> t = Runtime.cast Array.mapi

(** As in `Array`. *)
let fold_left : ('a -> float -> 'a) -> 'a -> t -> 'a = Runtime.cast Array.fold_left

(** As in `Array`. *)
let fold_right : (float -> 'a -> 'a) -> t -> 'a -> 'a = Runtime.cast Array.fold_right

(** As in `Array`. *)
let iter2 : (float -> float -> unit) -> t -> t -> unit = Runtime.cast Array.iter2

(** As in `Array`. *)
let map2 : (float -> float -> float) -> t -> t -> t = Runtime.cast Array.map2

(** As in `Array`. *)
let for_all : (float -> bool) -> t -> bool = Runtime.cast Array.for_all

(** As in `Array`. *)
let exists : (float -> bool) -> t -> bool = Runtime.cast Array.exists

(** As in `Array`. *)
let mem : float -> t -> bool = Runtime.cast Array.mem

(** As in `Array`. *)
let sort : (float -> float -> int) -> t -> unit = Runtime.cast Array.sort

(** As in `Array`. *)
let stable_sort : (float -> float -> int) -> t -> unit = Runtime.cast Array.stable_sort

(** As in `Array`. *)
let fast_sort : (float -> float -> int) -> t -> unit = Runtime.cast Array.fast_sort

(** As in `Array`. *)
let to_seq : t -> float Seq.t = Runtime.cast Array.to_seq

(** As in `Array`. *)
let to_seqi : t -> (int * float) Seq.t = Runtime.cast Array.to_seqi

(** As in `Array`. *)
let of_seq : float Seq.t -> t = Runtime.cast Array.of_seq

(** As `Array.map`. *)
let map_to_array : (float -> 'a) -> t -> 'a array = Runtime.cast Array.map

(** As `Array.map`. *)
let map_from_array : ('a -> float) -> 'a array -> t = Runtime.cast Array.map

(** `mem`, by `=`, so that NaN is never found. *)
let mem_ieee : float -> t -> bool =
 fun wanted array -> Float.Array.exists (fun item -> item = wanted) array
