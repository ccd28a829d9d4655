let show n = print_int n; print_char ' '

let () =
  List.iter show [1 + 2 * 3; 10 - 3 - 2; 7 / 2; -7 / 2; 7 mod 3; -7 mod 3; - 2 * 3; 2 - -3; abs (-4)];
  List.iter show [6 land 3; 6 lor 3; 6 lxor 3; lnot 0; 1 lsl 10; 1 lsl 2 lsl 1; 1024 lsr 3; -16 asr 2];
  List.iter show [0xff; 0o17; 0b101; 1_000; succ 1; pred 1; min 1 2; max 1 2; compare 2 1; truncate (-2.9)];
  List.iter show [int_of_string "-12"; int_of_string "0x1F"; int_of_string "1_0"; 4000000000 * 1000000];
  print_newline ()

let () =
  let attempt f = try show (f ()) with Division_by_zero -> print_string "zero " | Failure m -> print_string (m ^ " ") in
  List.iter attempt [(fun () -> 1 / 0); (fun () -> 1 mod 0); (fun () -> int_of_string "1x"); (fun () -> int_of_string "")];
  print_endline (match int_of_string_opt " 1" with None -> "none" | Some _ -> "some")

let () =
  let x = 3000000000 in
  print_endline (string_of_bool (x > 2147483647 && x <= 3000000000 && x - 1 <> x && 5 < x && x + 2147483648 > x))
