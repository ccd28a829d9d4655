let show x = print_float x; print_char ' '

let () =
  List.iter show [1.; 0.1 +. 0.2; 1e20; 1.5e-7; -0.; 1. /. 3.; 2. ** 3. ** 2.; -. 2. ** 2.; 123456789012345.];
  List.iter show [sqrt 2.; exp 1.; log 10.; log10 1000.; sin 1.; cos 1.; tan 1.; atan2 1. 2.; hypot 3. 4.];
  List.iter show [floor (-1.5); ceil 1.2; Float.round 2.5; abs_float (-3.); mod_float 7.5 2.; float 3; Float.pi];
  List.iter show [infinity; neg_infinity; max_float; min_float; epsilon_float; 1e300 *. 1e-290; ldexp 1.5 4];
  List.iter show [float_of_string "1e3"; float_of_string "-.5"; float_of_string "0x1.8p1"; fst (modf 2.25); Float.max 1. 2.];
  print_newline ()

let () =
  let results = [nan = nan; nan <> nan; nan < 1.; nan >= 1.; not (nan > 1.); compare nan nan = 0; [nan] = [nan]; 0. = -0.; compare nan 0. < 0] in
  print_endline (String.concat " " (List.map string_of_bool results))

let () =
  let sum = ref 0. in
  for i = 1 to 100 do sum := !sum +. 1e100 /. float i done;
  show !sum;
  print_endline (match -0. with 0. -> "zero" | _ -> "other")

let () =
  List.iter
    (fun text -> print_endline (match float_of_string_opt text with Some x -> Printf.sprintf "%h" x | None -> "no"))
    [ "NaN(123)"; "0x+1"; "+0x1.8"; "--0x1"; "0x"; "0x.8"; "0x1p99999999999"; "0x1p-99999999999"; "0x1p";
      "0x1.0000000000000800000000000000000000001"; "0x123456789abcdef0123456789abcdef0123456789" ]
