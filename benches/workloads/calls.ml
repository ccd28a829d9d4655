(* For OCaml alone, which has no host: its own loop stands in for Rust's. *)
type order = { cents : int; quantity : int; member : bool }

let price order =
  let total = order.cents * order.quantity in
  let total = if order.quantity >= 10 then total - total / 10 else total in
  if order.member && total > 1000 then total - 250 else total

let orders = Array.init 64 (fun i -> { cents = 100 + 7 * i; quantity = 1 + i mod 16; member = i mod 3 = 0 })

let run n =
  let rule = Sys.opaque_identity price and total = ref 0 in
  for i = 0 to n - 1 do
    total := !total + rule orders.(i land 63)
  done;
  !total
