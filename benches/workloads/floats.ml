(* Integrates 4 / (1 + x²) from 0 to 1. *)
let run n =
  let width = 1.0 /. float_of_int n and sum = ref 0.0 in
  for i = 0 to n - 1 do
    let x = (float_of_int i +. 0.5) *. width in
    sum := !sum +. 4.0 /. (1.0 +. x *. x)
  done;
  int_of_float (!sum *. width *. 1e9)
