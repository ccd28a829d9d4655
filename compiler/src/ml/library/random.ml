(** Seeds the script's own generator from several numbers. *)
let full_init : int array -> unit = fun seed -> Random.set_state (Random.State.make seed)

(** A copy of the script's own generator. *)
let get_state : unit -> State.t = fun () -> Random.State.copy (Runtime.generator ())

(** `Random.State.full_int`, on the script's own generator. *)
let full_int : int -> int = fun bound -> Random.State.full_int (Runtime.generator ()) bound

(** `Random.State.int32`, on the script's own generator. *)
let int32 : int32 -> int32 = fun bound -> Random.State.int32 (Runtime.generator ()) bound

(** `Random.State.int64`, on the script's own generator. *)
let int64 : int64 -> int64 = fun bound -> Random.State.int64 (Runtime.generator ()) bound

(** `Random.State.nativeint`, on the script's own generator. *)
let nativeint : nativeint -> nativeint = Runtime.cast Random.int64
