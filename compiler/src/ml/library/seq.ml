(** No item. A sequence is a function of `()` that gives `Nil`, or `Cons` of an item and the rest.
    *)
let empty : 'a t = fun () -> Nil

(** One item. *)
let return : 'a -> 'a t = fun item () -> Cons (item, Seq.empty)

(** An item, then the others. *)
let cons : 'a -> 'a t -> 'a t = fun item rest () -> Cons (item, rest)

(** The first's items, then the second's. *)
let rec append : 'a t -> 'a t -> 'a t =
 fun first second () ->
  match first () with Nil -> second () | Cons (item, rest) -> Cons (item, append rest second)

(** Transforms each item, when it is needed. *)
let rec map : ('a -> 'b) -> 'a t -> 'b t =
 fun change items () ->
  match items () with Nil -> Nil | Cons (item, rest) -> Cons (change item, map change rest)

(** Transforms each item, and drops those that give `None`. *)
let rec filter_map : ('a -> 'b option) -> 'a t -> 'b t =
 fun change items () ->
  match items () with
  | Nil -> Nil
  | Cons (item, rest) -> (
    match change item with
    | Some changed -> Cons (changed, filter_map change rest)
    | None -> filter_map change rest ())

(** The items that satisfy the predicate. *)
let rec filter : ('a -> bool) -> 'a t -> 'a t =
 fun test items () ->
  match items () with
  | Nil -> Nil
  | Cons (item, rest) -> if test item then Cons (item, filter test rest) else filter test rest ()

(** The items of each sequence that the function gives, in turn. *)
let rec flat_map : ('a -> 'b t) -> 'a t -> 'b t =
 fun expand items () ->
  match items () with
  | Nil -> Nil
  | Cons (item, rest) -> Seq.append (expand item) (flat_map expand rest) ()

(** The same as `flat_map`. *)
let concat_map : ('a -> 'b t) -> 'a t -> 'b t = Seq.flat_map

(** The items of each sequence, in turn. *)
let concat : 'a t t -> 'a t = fun sequences -> Seq.flat_map Fun.id sequences

(** Folds from the first item. *)
let rec fold_left : ('a -> 'b -> 'a) -> 'a -> 'b t -> 'a =
 fun step total items ->
  match items () with Nil -> total | Cons (item, rest) -> fold_left step (step total item) rest

(** Calls the function on each item. *)
let rec iter : ('a -> unit) -> 'a t -> unit =
 fun visit items ->
  match items () with
  | Nil -> ()
  | Cons (item, rest) ->
    visit item;
    iter visit rest

(** The items that the function gives, each with the state for the next, until it gives `None`. *)
let rec unfold : ('b -> ('a * 'b) option) -> 'b -> 'a t =
 fun step state () ->
  match step state with None -> Nil | Some (item, next) -> Cons (item, unfold step next)
