(* A pattern is matched when its argument arrives. *)
let add { contents = a } b = a + b
let first [| a |] b c = a + b + c
let some (Some a) b = a + b
let rec down { contents = step } n = if n <= 0 then n else down (ref step) (n - step)

let () =
  let r = ref 1 and a = [| 1 |] in
  let g = add r and h = first a 10 and d = down r in
  r := 100;
  a.(0) <- 100;
  Printf.printf "%d %d %d %d\n" (g 0) (h 0) (add r 0) (d 5);
  print_endline (try ignore (some None); "late" with Match_failure _ -> "at once");
  List.iter print_int (List.map2 add [r; ref 2] [1; 1]);
  print_newline ()

(* Every argument is evaluated before the call. *)
let staged a = print_string "called "; fun b -> a + b
let () = print_int (staged 1 (print_string "argument "; 2)); print_newline ()
let () = try List.hd [] (print_endline "argument") with Failure _ -> ()
