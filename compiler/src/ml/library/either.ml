(** `Left` as a function. *)
let left : 'a -> ('a, 'b) t = fun content -> Left content

(** `Right` as a function. *)
let right : 'b -> ('a, 'b) t = fun content -> Right content

(** Whether it is `Left`. *)
let is_left : ('a, 'b) t -> bool = function Left _ -> true | Right _ -> false

(** Whether it is `Right`. *)
let is_right : ('a, 'b) t -> bool = function Left _ -> false | Right _ -> true

(** The content of `Left`. *)
let find_left : ('a, 'b) t -> 'a option = function Left content -> Some content | Right _ -> None

(** The content of `Right`. *)
let find_right : ('a, 'b) t -> 'b option = function Left _ -> None | Right content -> Some content

(** Passes the content to the function for its side. *)
let fold : left:('a -> 'c) -> right:('b -> 'c) -> ('a, 'b) t -> 'c =
 fun ~left ~right -> function Left content -> left content | Right content -> right content

(** The same, for effects. *)
let iter : left:('a -> unit) -> right:('b -> unit) -> ('a, 'b) t -> unit = Either.fold

(** The same, for predicates. *)
let for_all : left:('a -> bool) -> right:('b -> bool) -> ('a, 'b) t -> bool = Either.fold

(** Transforms the content, on either side. *)
let map : left:('a -> 'c) -> right:('b -> 'd) -> ('a, 'b) t -> ('c, 'd) t =
 fun ~left ~right ->
  function Left content -> Left (left content) | Right content -> Right (right content)

(** Transforms the content of `Left`. *)
let map_left : ('a -> 'c) -> ('a, 'b) t -> ('c, 'b) t =
 fun left either -> Either.map ~left ~right:Fun.id either

(** Transforms the content of `Right`. *)
let map_right : ('b -> 'd) -> ('a, 'b) t -> ('a, 'd) t =
 fun right either -> Either.map ~left:Fun.id ~right either

(* The two types are laid out alike. *)
let as_result : ('a, 'b) t -> ('a, 'b) result = fun either -> Runtime.cast either

(** Whether they have one side, and equal contents. *)
let equal : left:('a -> 'a -> bool) -> right:('b -> 'b -> bool) -> ('a, 'b) t -> ('a, 'b) t -> bool =
 fun ~left ~right first second ->
  Result.equal ~ok:left ~error:right (as_result first) (as_result second)

(** Orders `Left` first, then by content. *)
let compare : left:('a -> 'a -> int) -> right:('b -> 'b -> int) -> ('a, 'b) t -> ('a, 'b) t -> int =
 fun ~left ~right first second ->
  Result.compare ~ok:left ~error:right (as_result first) (as_result second)
