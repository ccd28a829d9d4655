(** Elements. `compare` must be a total order. *)
module type OrderedType = Map.OrderedType

(** Immutable sets. Each function is as in `Map.S`, for keys that have no values. *)
module type S = sig
  type elt
  type t
  val empty : t
  val is_empty : t -> bool
  val singleton : elt -> t
  val cardinal : t -> int
  val mem : elt -> t -> bool
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val disjoint : t -> t -> bool
  val subset : t -> t -> bool
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val of_list : elt list -> t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val to_seq_from : elt -> t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

(** Sets, as maps to `()`. *)
module Make (Ord : OrderedType) : S with type elt = Ord.t = struct
  module Keys = Map.Make (Ord)

  type elt = Ord.t
  type t = unit Keys.t

  let empty = Keys.empty
  let is_empty = Keys.is_empty
  let singleton element = Keys.singleton element ()
  let cardinal = Keys.cardinal
  let mem = Keys.mem
  let add element set = Keys.add element () set
  let remove = Keys.remove
  let iter visit set = Keys.iter (fun element () -> visit element) set
  let fold step set first = Keys.fold (fun element () total -> step element total) set first
  let for_all test set = Keys.for_all (fun element () -> test element) set
  let exists test set = Keys.exists (fun element () -> test element) set
  let filter test set = Keys.filter (fun element () -> test element) set
  let partition test set = Keys.partition (fun element () -> test element) set
  let union first second = Keys.union (fun _ () () -> Some ()) first second
  let compare first second = Keys.compare (fun () () -> 0) first second
  let equal first second = cardinal first = cardinal second && compare first second = 0
  let subset part whole =
    cardinal part <= cardinal whole && for_all (fun element -> mem element whole) part
  let elements set = List.map fst (Keys.bindings set)
  let min_elt set = fst (Keys.min_binding set)
  let max_elt set = fst (Keys.max_binding set)
  let min_elt_opt set = Option.map fst (Keys.min_binding_opt set)
  let max_elt_opt set = Option.map fst (Keys.max_binding_opt set)
  let choose = min_elt
  let choose_opt = min_elt_opt
  let find_first test set = fst (Keys.find_first test set)
  let find_last test set = fst (Keys.find_last test set)
  let find_first_opt test set = Option.map fst (Keys.find_first_opt test set)
  let find_last_opt test set = Option.map fst (Keys.find_last_opt test set)
  let to_seq set = Seq.map fst (Keys.to_seq set)
  let to_rev_seq set = Seq.map fst (Keys.to_rev_seq set)
  let to_seq_from least set = Seq.map fst (Keys.to_seq_from least set)
  let add_seq elements set = Seq.fold_left (fun set element -> add element set) set elements
  let of_seq elements = add_seq elements empty
  let of_list elements = List.fold_left (fun set element -> add element set) empty elements

  let find_opt wanted set =
    match find_first_opt (fun element -> Ord.compare element wanted >= 0) set with
    | Some element when Ord.compare element wanted = 0 -> Some element
    | _ -> None

  let find wanted set = match find_opt wanted set with Some element -> element | None -> raise Not_found

  (* These three go through the smaller set. Of two equal elements, the first set's is kept. *)
  let inter first second =
    if cardinal first <= cardinal second then filter (fun element -> mem element second) first
    else of_seq (Seq.filter_map (fun element -> find_opt element first) (to_seq second))

  let diff first second =
    if cardinal first <= cardinal second then filter (fun element -> not (mem element second)) first
    else fold remove second first

  let rec disjoint first second =
    if cardinal first > cardinal second then disjoint second first
    else not (exists (fun element -> mem element second) first)

  let split wanted set =
    let below, found, above = Keys.split wanted set in
    (below, found <> None, above)

  let filter_map change set =
    let is_same = ref true in
    let step element changed =
      let result = change element in
      is_same := !is_same && Option.fold ~none:false ~some:(fun own -> own == element) result;
      Option.fold ~none:changed ~some:(fun own -> add own changed) result
    in
    let changed = fold step set empty in
    if !is_same then set else changed

  let map change set = filter_map (fun element -> Some (change element)) set
end
