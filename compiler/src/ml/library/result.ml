(** The content of `Ok`, or else `default`. *)
let value : ('a, 'e) result -> default:'a -> 'a =
 fun result ~default -> match result with Ok content -> content | Error _ -> default

(** Passes the content to the function for its side. *)
let fold : ok:('a -> 'c) -> error:('e -> 'c) -> ('a, 'e) result -> 'c =
 fun ~ok ~error -> function Ok content -> ok content | Error content -> error content

(** Orders `Ok` first, then by content. *)
let compare : ok:('a -> 'a -> int) -> error:('e -> 'e -> int) -> ('a, 'e) result -> ('a, 'e) result -> int =
 fun ~ok ~error first second ->
  match (first, second) with
  | Ok a, Ok b -> ok a b
  | Error a, Error b -> error a b
  | Ok _, Error _ -> -1
  | Error _, Ok _ -> 1

(** Whether they have one side, and equal contents. *)
let equal : ok:('a -> 'a -> bool) -> error:('e -> 'e -> bool) -> ('a, 'e) result -> ('a, 'e) result -> bool =
 fun ~ok ~error first second ->
  match (first, second) with Ok a, Ok b -> ok a b | Error a, Error b -> error a b | _ -> false

(** A sequence of the content of `Ok`, or of nothing. *)
let to_seq : ('a, 'e) result -> 'a Seq.t = fun result -> Option.to_seq (Result.to_option result)
