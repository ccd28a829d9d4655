let run n =
  let numbers = List.init n (fun i -> i) and total = ref 0 in
  for round = 1 to 20 do
    let sum =
      numbers
      |> List.map (fun x -> x * round + 1)
      |> List.filter (fun x -> x mod 3 <> 0)
      |> List.fold_left (fun sum x -> sum + x) 0
    in
    total := !total + sum
  done;
  !total
