(** Transforms each element, and parts the `Left` results from the `Right`. *)
let partition_map : ('a -> ('b, 'c) Either.t) -> 'a list -> 'b list * 'c list =
 fun sort list ->
  let sorted = List.map sort list in
  (List.filter_map Either.find_left sorted, List.filter_map Either.find_right sorted)

(** `assoc_opt`, by `==`. *)
let assq_opt : 'a -> ('a * 'b) list -> 'b option =
 fun wanted pairs ->
  List.find_map (fun (key, value) -> if key == wanted then Some value else None) pairs

(** `mem_assoc`, by `==`. *)
let mem_assq : 'a -> ('a * 'b) list -> bool =
 fun wanted pairs -> List.exists (fun (key, _) -> key == wanted) pairs

(** `remove_assoc`, by `==`. *)
let remove_assq : 'a -> ('a * 'b) list -> ('a * 'b) list =
 fun wanted pairs ->
  let rec search passed = function
    | [] -> pairs
    | (key, _) :: rest when key == wanted -> List.rev_append passed rest
    | pair :: rest -> search (pair :: passed) rest
  in
  search [] pairs

(** The elements. *)
let rec to_seq : 'a list -> 'a Seq.t =
 fun list () -> match list with [] -> Seq.Nil | first :: rest -> Seq.Cons (first, to_seq rest)

(** A list of a sequence's items. *)
let of_seq : 'a Seq.t -> 'a list =
 fun items -> List.rev (Seq.fold_left (fun list item -> item :: list) [] items)
