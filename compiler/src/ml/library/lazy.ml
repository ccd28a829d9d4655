(* A lazy value is two slots: its state, and what that state has. The compiler makes the first. *)

let waiting : int = 0

let forced : int = 1

let running : int = 2

let failed : int = 3

let slots : 'a t -> 'b array = fun suspension -> Runtime.cast suspension

let state : 'a t -> int = fun suspension -> (slots suspension).(0)

let become : 'a t -> int -> 'b -> unit =
 fun suspension state content ->
  (slots suspension).(0) <- state;
  (slots suspension).(1) <- content

(** Computes it, unless that has been done. If that raises, so does each later use. Raises
    `Undefined` if it needs itself. *)
let force : 'a t -> 'a =
 fun suspension ->
  let state = state suspension in
  if state = forced then (slots suspension).(1)
  else if state = waiting then begin
    let compute = (slots suspension).(1) in
    become suspension running ();
    match compute () with
    | content ->
      become suspension forced content;
      content
    | exception problem ->
      become suspension failed problem;
      raise problem
  end
  else raise (if state = failed then (slots suspension).(1) else Undefined)

(** The same as `force`. *)
let force_val : 'a t -> 'a = Lazy.force

(** Whether it has been computed. *)
let is_val : 'a t -> bool = fun suspension -> state suspension = forced

(** One that has been computed already. *)
let from_val : 'a -> 'a t = fun content -> Runtime.cast [| Runtime.cast forced; content |]

(** `lazy (f ())`. *)
let from_fun : (unit -> 'a) -> 'a t = fun compute -> lazy (compute ())

(** Transforms the content, when that is needed. *)
let map : ('a -> 'b) -> 'a t -> 'b t =
 fun change suspension -> lazy (change (Lazy.force suspension))

(** The same, but at once if it has been computed. *)
let map_val : ('a -> 'b) -> 'a t -> 'b t =
 fun change suspension ->
  if Lazy.is_val suspension then Lazy.from_val (change (Lazy.force suspension))
  else Lazy.map change suspension
