(** Keys. `compare` must be a total order. *)
module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

(** Immutable maps. Whatever lists or visits the bindings goes in the order of the keys. A function
    that would give an option raises `Not_found` unless it ends in `_opt`. *)
module type S = sig
  type key
  type +'a t
  val empty : 'a t
  val is_empty : 'a t -> bool
  val singleton : key -> 'a -> 'a t
  val cardinal : 'a t -> int
  val mem : key -> 'a t -> bool
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option

  (* These give the very same map if nothing changes. *)
  val add : key -> 'a -> 'a t -> 'a t
  val remove : key -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t

  (* `merge` asks of every key, and `union` of those that both maps have. *)
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val bindings : 'a t -> (key * 'a) list

  (* `choose` takes the least key. *)
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option

  (* The predicate must change its answer only once, as the keys rise. *)
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(** Maps as weight-balanced trees, after Adams, "Implementing Sets Efficiently in a Functional
    Language". *)
module Make (Ord : OrderedType) : S with type key = Ord.t = struct
  type key = Ord.t

  (* A fork ends with its number of bindings. Neither side weighs more than three times the other. *)
  type 'a t = Tip | Fork of 'a t * key * 'a * 'a t * int

  let empty = Tip
  let is_empty = function Tip -> true | Fork _ -> false
  let singleton key value = Fork (Tip, key, value, Tip, 1)
  let cardinal = function Tip -> 0 | Fork (_, _, _, _, size) -> size
  let fork low key value high = Fork (low, key, value, high, cardinal low + cardinal high + 1)
  let outweighs factor heavy light = cardinal heavy + 1 >= factor * (cardinal light + 1)

  (* A fork whose sides are out of balance by one rotation at most. *)
  let balance low key value high =
    let lows = cardinal low + 1 and highs = cardinal high + 1 in
    match (low, high) with
    | _, Fork (inner, up, up_value, outer, _) when highs > 3 * lows -> (
      match inner with
      | Fork (left, middle, middle_value, right, _) when outweighs 2 inner outer ->
        fork (fork low key value left) middle middle_value (fork right up up_value outer)
      | _ -> fork (fork low key value inner) up up_value outer)
    | Fork (outer, up, up_value, inner, _), _ when lows > 3 * highs -> (
      match inner with
      | Fork (left, middle, middle_value, right, _) when outweighs 2 inner outer ->
        fork (fork outer up up_value left) middle middle_value (fork right key value high)
      | _ -> fork outer up up_value (fork inner key value high))
    | _ -> Fork (low, key, value, high, lows + highs - 1)

  (* A fork whose sides may have any weights. *)
  let rec link low key value high =
    let lows = cardinal low + 1 and highs = cardinal high + 1 in
    match (low, high) with
    | _, Fork (left, up, up_value, right, _) when highs > 3 * lows ->
      balance (link low key value left) up up_value right
    | Fork (left, up, up_value, right, _), _ when lows > 3 * highs ->
      balance left up up_value (link right key value high)
    | _ -> fork low key value high

  let rec find_opt wanted = function
    | Tip -> None
    | Fork (low, key, value, high, _) ->
      let order = Ord.compare wanted key in
      if order = 0 then Some value else find_opt wanted (if order < 0 then low else high)

  let present = function Some found -> found | None -> raise Not_found
  let find key map = present (find_opt key map)
  let mem key map = match find_opt key map with Some _ -> true | None -> false

  let rec first_where test best = function
    | Tip -> best
    | Fork (low, key, value, high, _) ->
      if test key then first_where test (Some (key, value)) low else first_where test best high

  let rec last_where test best = function
    | Tip -> best
    | Fork (low, key, value, high, _) ->
      if test key then last_where test (Some (key, value)) high else last_where test best low

  let find_first_opt test map = first_where test None map
  let find_last_opt test map = last_where test None map
  let find_first test map = present (find_first_opt test map)
  let find_last test map = present (find_last_opt test map)

  let rec min_binding_opt = function
    | Tip -> None
    | Fork (Tip, key, value, _, _) -> Some (key, value)
    | Fork (low, _, _, _, _) -> min_binding_opt low

  let max_binding_opt map = find_last_opt (fun _ -> true) map
  let min_binding map = present (min_binding_opt map)
  let max_binding map = present (max_binding_opt map)
  let choose = min_binding
  let choose_opt = min_binding_opt

  let rec without_least = function
    | Tip -> Tip
    | Fork (Tip, _, _, high, _) -> high
    | Fork (low, key, value, high, _) -> balance (without_least low) key value high

  (* Two maps with the key between them, if it has a value. *)
  let link_if low key value high =
    match value with
    | Some value -> link low key value high
    | None ->
      ( match min_binding_opt high with None -> low | Some (key, value) -> link low key value (without_least high))

  let rec add wanted given map =
    match map with
    | Tip -> singleton wanted given
    | Fork (low, key, value, high, size) ->
      let order = Ord.compare wanted key in
      if order = 0 then if value == given then map else Fork (low, wanted, given, high, size)
      else
        let side = if order < 0 then low else high in
        let changed = add wanted given side in
        if changed == side then map
        else if order < 0 then balance changed key value high else balance low key value changed

  let rec update wanted change map =
    match map with
    | Tip -> ( match change None with Some given -> singleton wanted given | None -> Tip)
    | Fork (low, key, value, high, _) ->
      let order = Ord.compare wanted key in
      if order = 0 then match change (Some value) with Some given when given == value -> map | given -> link_if low wanted given high
      else
        let side = if order < 0 then low else high in
        let changed = update wanted change side in
        if changed == side then map
        else if order < 0 then balance changed key value high else balance low key value changed

  let remove key map = update key (fun _ -> None) map

  let rec split wanted = function
    | Tip -> (Tip, None, Tip)
    | Fork (low, key, value, high, _) ->
      let order = Ord.compare wanted key in
      let below, found, above =
        if order = 0 then (low, Some value, high) else split wanted (if order < 0 then low else high)
      in
      if order = 0 then (below, found, above)
      else if order < 0 then (below, found, link above key value high)
      else (link low key value below, found, above)

  let rec fold step map total =
    match map with
    | Tip -> total
    | Fork (low, key, value, high, _) -> fold step high (step key value (fold step low total))

  let rec iter visit = function
    | Tip -> ()
    | Fork (low, key, value, high, _) ->
      iter visit low;
      visit key value;
      iter visit high

  let rec exists test = function Tip -> false | Fork (low, key, value, high, _) -> exists test low || test key value || exists test high
  let for_all test map = not (exists (fun key value -> not (test key value)) map)

  let rec mapi change = function
    | Tip -> Tip
    | Fork (low, key, value, high, size) ->
      Fork (mapi change low, key, change key value, mapi change high, size)

  let map change map = mapi (fun _ value -> change value) map

  let rec filter_map change = function
    | Tip -> Tip
    | Fork (low, key, value, high, _) ->
      link_if (filter_map change low) key (change key value) (filter_map change high)

  let filter test map =
    let kept = filter_map (fun key value -> if test key value then Some value else None) map in
    if cardinal kept = cardinal map then map else kept

  let partition test map =
    let marked = mapi (fun key value -> (test key value, value)) map in
    let side wanted =
      filter_map (fun _ (mark, value) -> if mark = wanted then Some value else None) marked
    in
    (side true, side false)

  let rec merge choose first second =
    match first with
    | Tip -> filter_map (fun key value -> choose key None (Some value)) second
    | Fork (low, key, value, high, _) ->
      let below, other, above = split key second in
      link_if (merge choose low below) key (choose key (Some value) other) (merge choose high above)

  let rec union choose first second =
    match (first, second) with
    | Tip, only | only, Tip -> only
    | Fork (low, key, value, high, _), _ ->
      let below, other, above = split key second in
      let chosen () = match other with Some other -> choose key value other | None -> Some value in
      link_if (union choose low below) key (chosen ()) (union choose high above)

  let rec listed_before rest = function
    | Tip -> rest
    | Fork (low, key, value, high, _) -> listed_before ((key, value) :: listed_before rest high) low

  let bindings map = listed_before [] map

  let rec rising map rest () =
    match map with
    | Tip -> rest ()
    | Fork (low, key, value, high, _) -> rising low (Seq.cons (key, value) (rising high rest)) ()

  let rec falling map rest () =
    match map with
    | Tip -> rest ()
    | Fork (low, key, value, high, _) -> falling high (Seq.cons (key, value) (falling low rest)) ()

  let to_seq map = rising map Seq.empty
  let to_rev_seq map = falling map Seq.empty

  let to_seq_from least map =
    let rec from rest = function
      | Tip -> rest
      | Fork (_, key, _, high, _) when Ord.compare key least < 0 -> from rest high
      | Fork (low, key, value, high, _) -> from (Seq.cons (key, value) (rising high rest)) low
    in
    from Seq.empty map

  let add_seq pairs map = Seq.fold_left (fun map (key, value) -> add key value map) map pairs
  let of_seq pairs = add_seq pairs Tip

  let compare order first second =
    let rec from first second =
      match (first (), second ()) with
      | Seq.Nil, Seq.Nil -> 0
      | Seq.Nil, _ -> -1
      | _, Seq.Nil -> 1
      | Seq.Cons ((key, value), first), Seq.Cons ((other_key, other), second) -> (
        match Ord.compare key other_key with
        | 0 -> ( match order value other with 0 -> from first second | decided -> decided)
        | decided -> decided)
    in
    from (to_seq first) (to_seq second)

  let equal are_equal first second =
    cardinal first = cardinal second && compare (fun a b -> if are_equal a b then 0 else 1) first second = 0
end
