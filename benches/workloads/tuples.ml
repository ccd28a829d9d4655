(* Tuples as arguments, results and accumulators. *)
let divide (a, b) = (a / b, a mod b)

let rec bezout (a, b) =
  if b = 0 then (a, 1, 0)
  else
    let quotient, remainder = divide (a, b) in
    let divisor, x, y = bezout (b, remainder) in
    (divisor, y, x - quotient * y)

let move (x, y) (dx, dy) = (x + dx, y + dy)

let run n =
  let steps = List.init 50 (fun i -> (i mod 7, i mod 5)) and total = ref 0 in
  for i = 1 to n do
    let divisor, x, y = bezout (i * 7919, 104729 + i) in
    let east, north = List.fold_left move (x, y) steps in
    total := !total + divisor + abs (east - north)
  done;
  !total
