(** So many zeros. *)
let create_float : int -> float array = fun length -> Array.make length 0.

(** Maps and folds in one pass. *)
let fold_left_map : ('a -> 'b -> 'a * 'c) -> 'a -> 'b array -> 'a * 'c array =
 fun step first array ->
  let total = ref first in
  let visit item =
    let next, mapped = step !total item in
    total := next;
    mapped
  in
  let mapped = Array.map visit array in
  (!total, mapped)

let some_pair : string -> ('a -> 'b -> bool) -> 'a array -> 'b array -> bool =
 fun name test left right ->
  if Array.length left <> Array.length right then invalid_arg name;
  let rec from index =
    index < Array.length left && (test left.(index) right.(index) || from (index + 1))
  in
  from 0

(** `for_all` over two arrays of one length. Raises `Invalid_argument`. *)
let for_all2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool =
 fun test left right -> not (some_pair "Array.for_all2" (fun a b -> not (test a b)) left right)

(** `exists` over two arrays of one length. Raises `Invalid_argument`. *)
let exists2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool =
 fun test left right -> some_pair "Array.exists2" test left right

(** `mem`, by `==`. *)
let memq : 'a -> 'a array -> bool =
 fun wanted array -> Array.exists (fun item -> item == wanted) array

(** The elements, each read when its turn comes. *)
let to_seq : 'a array -> 'a Seq.t =
 fun array -> Runtime.indexed (fun () -> Array.length array) (Array.get array)

(** The same, with their indices. *)
let to_seqi : 'a array -> (int * 'a) Seq.t =
 fun array -> Runtime.indexed (fun () -> Array.length array) (fun index -> (index, array.(index)))

(** An array of a sequence's items. *)
let of_seq : 'a Seq.t -> 'a array = fun items -> Array.of_list (List.of_seq items)
