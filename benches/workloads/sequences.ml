(* Right triangles, from a pipeline of lazy sequences. *)
let rec range first last () = if first > last then Seq.Nil else Seq.Cons (first, range (first + 1) last)

let run n =
  range 1 n
  |> Seq.flat_map (fun a -> range a n |> Seq.map (fun b -> (a, b)))
  |> Seq.filter (fun (a, b) -> (a + b) mod 2 = 1)
  |> Seq.filter_map (fun (a, b) ->
       let c = int_of_float (sqrt (float_of_int (a * a + b * b))) in
       if c * c = a * a + b * b then Some (a + b + c) else None)
  |> Seq.fold_left ( + ) 0
