(** The elements that it has now, from the first. *)
let to_seq : 'a t -> 'a Seq.t =
 fun queue -> List.to_seq (List.rev (Queue.fold (fun list item -> item :: list) [] queue))

(** Adds a sequence's items at the end. *)
let add_seq : 'a t -> 'a Seq.t -> unit =
 fun queue items -> Seq.iter (fun item -> Queue.add item queue) items

(** A queue of a sequence's items. *)
let of_seq : 'a Seq.t -> 'a t =
 fun items ->
  let queue = Queue.create () in
  Queue.add_seq queue items;
  queue

(** A separate queue with the same elements. *)
let copy : 'a t -> 'a t =
 fun queue ->
  let copy = Queue.create () in
  Queue.iter (fun item -> Queue.add item copy) queue;
  copy

(** Moves all the elements of the first to the end of the second. *)
let transfer : 'a t -> 'a t -> unit =
 fun source target ->
  Queue.add_seq target (Queue.to_seq source);
  Queue.clear source
