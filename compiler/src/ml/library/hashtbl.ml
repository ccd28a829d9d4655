(** `Hashtbl.hash` with a seed. *)
let seeded_hash : int -> 'a -> int = fun seed value -> Hashtbl.seeded_hash_param 10 100 seed value

(** `seeded_hash_param` without one. *)
let hash_param : int -> int -> 'a -> int =
 fun meaningful total value -> Hashtbl.seeded_hash_param meaningful total 0 value

let statistics_of : 'entry list array -> statistics =
 fun buckets ->
  let lengths = Array.map List.length buckets in
  let max_bucket_length = Array.fold_left max 0 lengths in
  let bucket_histogram = Array.make (max_bucket_length + 1) 0 in
  Array.iter (fun length -> bucket_histogram.(length) <- bucket_histogram.(length) + 1) lengths;
  { num_bindings = Array.fold_left ( + ) 0 lengths; num_buckets = Array.length buckets; max_bucket_length; bucket_histogram }

(* A table's second slot has its buckets. *)
let buckets_of : ('a, 'b) t -> ('a * 'b) list array = fun table -> (Runtime.cast table).(1)

(** How its bindings are spread over its buckets. *)
let stats : ('a, 'b) t -> statistics = fun table -> statistics_of (buckets_of table)

(** The bindings, in the order of `iter`. *)
let to_seq : ('a, 'b) t -> ('a * 'b) Seq.t =
 fun table -> Seq.flat_map List.to_seq (Array.to_seq (buckets_of table))

(** Their keys. *)
let to_seq_keys : ('a, 'b) t -> 'a Seq.t = fun table -> Seq.map fst (Hashtbl.to_seq table)

(** Their values. *)
let to_seq_values : ('a, 'b) t -> 'b Seq.t = fun table -> Seq.map snd (Hashtbl.to_seq table)

(** `add` for each pair. *)
let add_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit =
 fun table pairs -> Seq.iter (fun (key, value) -> Hashtbl.add table key value) pairs

(** `replace` for each pair. *)
let replace_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit =
 fun table pairs -> Seq.iter (fun (key, value) -> Hashtbl.replace table key value) pairs

(** A table with the last value of each key. *)
let of_seq : ('a * 'b) Seq.t -> ('a, 'b) t =
 fun pairs ->
  let table = Hashtbl.create 16 in
  Hashtbl.replace_seq table pairs;
  table

(** A separate table, with each key hashed again. *)
let rebuild : ?random:bool -> ('a, 'b) t -> ('a, 'b) t =
 fun ?random table ->
  let rebuilt = Hashtbl.create ?random (Array.length (buckets_of table)) in
  Hashtbl.add_seq rebuilt (List.to_seq (List.rev (List.of_seq (Hashtbl.to_seq table))));
  rebuilt

(** Keys for `Make`. Equal ones must have one hash. *)
module type HashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : t -> int
end

(** Keys for `MakeSeeded`, whose `hash` takes a seed first. It is always 0. *)
module type SeededHashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : int -> t -> int
end

(** Tables with keys of one type. Each function is as in `Hashtbl`. *)
module type SeededS = sig
  type key
  type 'a t
  val create : ?random:bool -> int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(** The same, with no option to `create`. *)
module type S = sig
  include SeededS
  val create : int -> 'a t
end

(** Tables with the keys' own equality and hash. *)
module MakeSeeded (H : SeededHashedType) : SeededS with type key = H.t = struct
  type key = H.t

  (* It is laid out as a `Hashtbl.t` is, so what looks at no key is shared with that. *)
  type 'a t = { mutable size : int; mutable buckets : (key * 'a) list array; initial : int }

  let plain (table : 'a t) : (key, 'a) Hashtbl.t = Runtime.cast table
  let create ?random expected : 'a t = Runtime.cast (Hashtbl.create ?random expected)
  let copy (table : 'a t) : 'a t = Runtime.cast (Hashtbl.copy (plain table))
  let clear table = Hashtbl.clear (plain table)
  let reset table = Hashtbl.reset (plain table)
  let iter visit table = Hashtbl.iter visit (plain table)
  let fold step table first = Hashtbl.fold step (plain table) first
  let filter_map_inplace change table = Hashtbl.filter_map_inplace change (plain table)
  let length table = table.size
  let stats table = statistics_of table.buckets
  let to_seq table = Hashtbl.to_seq (plain table)
  let to_seq_keys table = Hashtbl.to_seq_keys (plain table)
  let to_seq_values table = Hashtbl.to_seq_values (plain table)
  let index buckets key = H.hash 0 key land (Array.length buckets - 1)

  let put buckets ((key, _) as entry) =
    let index = index buckets key in
    buckets.(index) <- entry :: buckets.(index)

  let add table key value =
    put table.buckets (key, value);
    table.size <- table.size + 1;
    if table.size > 2 * Array.length table.buckets then begin
      let larger = Array.make (2 * Array.length table.buckets) [] in
      Array.iter (fun bucket -> List.iter (put larger) (List.rev bucket)) table.buckets;
      table.buckets <- larger
    end

  let bucket table key = table.buckets.(index table.buckets key)

  let rec search wanted = function
    | [] -> None
    | (key, value) :: rest -> if H.equal key wanted then Some value else search wanted rest

  let find_opt table key = search key (bucket table key)
  let find table key = match find_opt table key with Some value -> value | None -> raise Not_found
  let mem table key = Option.is_some (find_opt table key)

  let find_all table wanted =
    List.filter_map (fun (key, value) -> if H.equal key wanted then Some value else None) (bucket table wanted)

  (* Puts `entries` in the place of the key's newest binding, and says whether it had one. *)
  let exchange table wanted entries =
    let index = index table.buckets wanted in
    let rec after passed = function
      | [] -> false
      | (key, _) :: rest when H.equal key wanted ->
        table.buckets.(index) <- List.rev_append passed (entries @ rest);
        true
      | entry :: rest -> after (entry :: passed) rest
    in
    after [] table.buckets.(index)

  let remove table key = if exchange table key [] then table.size <- table.size - 1
  let replace table key value = if not (exchange table key [ (key, value) ]) then add table key value
  let add_seq table pairs = Seq.iter (fun (key, value) -> add table key value) pairs
  let replace_seq table pairs = Seq.iter (fun (key, value) -> replace table key value) pairs

  let of_seq pairs =
    let table = create 16 in
    replace_seq table pairs;
    table
end

(** The same, for a `hash` without a seed. *)
module Make (H : HashedType) : S with type key = H.t = struct
  include MakeSeeded (struct
    type t = H.t
    let equal = H.equal
    let hash _ key = H.hash key
  end)

  let create expected = create expected
end
