(* Evaluation is left to right and integers have 64 bits, so OCaml is no judge of this file. *)
type pair = { first : int; second : int }

let say n = print_int n; n

let () =
  ignore (say 1 + say 2, [say 3; say 4], say 5 :: [say 6], { second = say 7; first = say 8 }, [| say 9 |]);
  ignore ((print_string " f"; max) (say 1) (say 2));
  let n = ref 1 in
  Printf.printf " %d" (!n + (n := 10; !n) + !n);
  let s = ref "a" in
  print_endline (!s ^ (s := " b"; !s) ^ !s)

let () =
  let wide = 1 lsl 62 in
  Printf.printf "%d %d %b %b\n" max_int (wide - 1 + wide) (List.mem wide [wide + 1 - 1]) (wide == wide + 0);
  print_endline (try string_of_int (wide + wide) with Integer_overflow -> "overflow")
