(** The content, or else `default`. *)
let value : 'a option -> default:'a -> 'a =
 fun option ~default -> match option with Some content -> content | None -> default

(** `some` of the content, or else `none`. *)
let fold : none:'a -> some:('b -> 'a) -> 'b option -> 'a =
 fun ~none ~some -> function Some content -> some content | None -> none

(** `Ok` of the content, or else `Error none`. *)
let to_result : none:'e -> 'a option -> ('a, 'e) result =
 fun ~none -> function Some content -> Ok content | None -> Error none

(** A sequence of the content, or of nothing. *)
let to_seq : 'a option -> 'a Seq.t = fun option -> List.to_seq (Option.to_list option)
