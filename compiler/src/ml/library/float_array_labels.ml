(* Labels are gone at run time, so each function is that of `Float.Array`. *)

(** As in `Float.Array`. *)
let length : t -> int = Runtime.cast Float.Array.length

(** As in `Float.Array`. *)
let get : t -> int -> float = Runtime.cast Float.Array.get

(** As in `Float.Array`. *)
let unsafe_get : t -> int -> float = Runtime.cast Float.Array.unsafe_get

(** As in `Float.Array`. *)
let set : t -> int -> float -> unit = Runtime.cast Float.Array.set

(** As in `Float.Array`. *)
let unsafe_set : t -> int -> float -> unit = Runtime.cast Float.Array.unsafe_set

(** As in `Float.Array`. *)
let make : int -> float -> t = Runtime.cast Float.Array.make

(** As in `Float.Array`. *)
let create : int -> t = Runtime.cast Float.Array.create

(** As in `Float.Array`. *)
let init : int -> f:(int -> float) -> t = Runtime.cast Float.Array.init

(** As in `Float.Array`. *)
let append : t -> t -> t = Runtime.cast Float.Array.append

(** As in `Float.Array`. *)
let concat : t list -> t = Runtime.cast Float.Array.concat

(** As in `Float.Array`. *)
let sub : t -> pos:int -> len:int -> t = Runtime.cast Float.Array.sub

(** As in `Float.Array`. *)
let copy : t -> t = Runtime.cast Float.Array.copy

(** As in `Float.Array`. *)
let fill : t -> pos:int -> len:int -> float -> unit = Runtime.cast Float.Array.fill

(** As in `Float.Array`. *)
let blit : src:t -> src_pos:int -> dst:t -> dst_pos:int -> len:int -> unit =
  Runtime.cast Float.Array.blit

(** As in `Float.Array`. *)
let to_list : t -> float list = Runtime.cast Float.Array.to_list

(** As in `Float.Array`. *)
let of_list : float list -> t = Runtime.cast Float.Array.of_list

(** As in `Float.Array`. *)
let iter : f:(float -> unit) -> t -> unit = Runtime.cast Float.Array.iter

(** As in `Float.Array`. *)
let iteri : f:(int -> float -> unit) -> t -> unit = Runtime.cast Float.Array.iteri

(** As in `Float.Array`. *)
let map : f:(float -> float) -> t -> t = Runtime.cast Float.Array.map

(** As in `Float.Array`. *)
let mapi : f:(int -> float -> float) -> t -> t = Runtime.cast Float.Array.mapi

(** As in `Float.Array`. *)
let fold_left : f:('a -> float -> 'a) -> init:'a -> t -> 'a = Runtime.cast Float.Array.fold_left

(** As in `Float.Array`. *)
let fold_right : f:(float -> 'a -> 'a) -> t -> init:'a -> 'a = Runtime.cast Float.Array.fold_right

(** As in `Float.Array`. *)
let iter2 : f:(float -> float -> unit) -> t -> t -> unit = Runtime.cast Float.Array.iter2

(** As in `Float.Array`. *)
let map2 : f:(float -> float -> float) -> t -> t -> t = Runtime.cast Float.Array.map2

(** As in `Float.Array`. *)
let for_all : f:(float -> bool) -> t -> bool = Runtime.cast Float.Array.for_all

(** As in `Float.Array`. *)
let exists : f:(float -> bool) -> t -> bool = Runtime.cast Float.Array.exists

(** As in `Float.Array`. *)
let mem : float -> set:t -> bool = Runtime.cast Float.Array.mem

(** As in `Float.Array`. *)
let sort : cmp:(float -> float -> int) -> t -> unit = Runtime.cast Float.Array.sort

(** As in `Float.Array`. *)
let stable_sort : cmp:(float -> float -> int) -> t -> unit = Runtime.cast Float.Array.stable_sort

(** As in `Float.Array`. *)
let fast_sort : cmp:(float -> float -> int) -> t -> unit = Runtime.cast Float.Array.fast_sort

(** As in `Float.Array`. *)
let to_seq : t -> float Seq.t = Runtime.cast Float.Array.to_seq

(** As in `Float.Array`. *)
let to_seqi : t -> (int * float) Seq.t = Runtime.cast Float.Array.to_seqi

(** As in `Float.Array`. *)
let of_seq : float Seq.t -> t = Runtime.cast Float.Array.of_seq

(** As in `Float.Array`. *)
let map_to_array : f:(float -> 'a) -> t -> 'a array = Runtime.cast Float.Array.map_to_array

(** As in `Float.Array`. *)
let map_from_array : f:('a -> float) -> 'a array -> t = Runtime.cast Float.Array.map_from_array

(** As in `Float.Array`. *)
let mem_ieee : float -> set:t -> bool = Runtime.cast Float.Array.mem_ieee
