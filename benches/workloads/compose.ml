(* Small functions, put together by combinators and run over an array. *)
let compose f g x = f (g x)
let twice f = compose f f
let add a b = a + b
let scale factor x = factor * x mod 1009

let run n =
  let numbers = Array.init 1000 (fun i -> i) and total = ref 0 in
  for round = 1 to n do
    let step = twice (compose (add round) (scale 3)) in
    let stages = [ add 1; twice (scale 7); step ] in
    let all = List.fold_left compose (fun x -> x) stages in
    total := !total + Array.fold_left add 0 (Array.map step numbers);
    total := Array.fold_left (fun total x -> total + all x) !total numbers
  done;
  !total
