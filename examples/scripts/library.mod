(* An environment for client.mod. It has more members than the client uses. *)
struct
  mod Logic = struct
    val yes = fun a -> fun b -> a
    val no = fun a -> fun b -> b
    val unused = ()
  end
  val version = ()
end
