(* `Logic` is free, so it is required of the environment:
   microcaml run client.mod --link library.mod *)
struct
  val answer =
    (link Logic in no)
      (link Logic in yes)
      (link struct val short = () val extra = () end in short)
end
