(* Ten or more of an item cost a tenth less. *)
let line_total line =
  let cents = line.count * $price line.sku in
  if line.count >= 10 then cents - cents / 10 else cents

let quote order =
  { id = order.id; cents = List.fold_left (fun sum line -> sum + line_total line) 0 order.lines }
