(* Checks and prices records, through options and results. *)
type line = { product : string; quantity : int; coupon : int option }
type problem = Unknown of string | Too_many of int

let ( let* ) = Result.bind
let prices = [ ("tea", 450); ("coffee", 700); ("milk", 120); ("sugar", 90) ]
let price_of product = Option.to_result ~none:(Unknown product) (List.assoc_opt product prices)
let checked quantity = if quantity > 18 then Error (Too_many quantity) else Ok quantity

let cost line =
  let* price = price_of line.product in
  let* quantity = checked line.quantity in
  let discount = line.coupon |> Option.map (fun cents -> cents * quantity) |> Option.value ~default:0 in
  Ok (max 0 (price * quantity - discount))

let line i =
  { product = [| "tea"; "coffee"; "milk"; "sugar"; "salt" |].(i mod 5);
    quantity = 1 + i mod 20;
    coupon = (if i mod 3 = 0 then Some (i mod 150) else None) }

let run n =
  let lines = List.init 500 line and total = ref 0 in
  for round = 1 to n do
    let larger = List.map (fun line -> { line with quantity = line.quantity + round mod 3 }) lines in
    List.iter
      (fun line ->
        match cost line with
        | Ok cents -> total := !total + cents
        | Error (Too_many quantity) -> total := !total - quantity
        | Error (Unknown product) -> total := !total - String.length product)
      larger
  done;
  !total
