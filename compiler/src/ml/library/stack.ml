(** The elements that it has now, from the top. *)
let to_seq : 'a t -> 'a Seq.t =
 fun stack -> List.to_seq (List.rev (Stack.fold (fun list item -> item :: list) [] stack))

(** Pushes a sequence's items. *)
let add_seq : 'a t -> 'a Seq.t -> unit =
 fun stack items -> Seq.iter (fun item -> Stack.push item stack) items

(** A stack with a sequence's last item on top. *)
let of_seq : 'a Seq.t -> 'a t =
 fun items ->
  let stack = Stack.create () in
  Stack.add_seq stack items;
  stack

(** A separate stack with the same elements. *)
let copy : 'a t -> 'a t = Runtime.cast Array.copy
