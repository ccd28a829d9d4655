exception Stop
exception Code of int
exception Detail of string * int

let classify f =
  try f () with
  | Stop | Exit -> "stop"
  | Code n when n < 0 -> "negative"
  | Code n -> string_of_int n
  | Detail (s, _) | Failure s | Invalid_argument s -> s
  | Not_found -> "not found"
  | Assert_failure _ -> "assertion"

let () =
  List.iter (fun f -> print_endline (classify f))
    [ (fun () -> raise Stop); (fun () -> raise (Code (-1))); (fun () -> raise (Code 2));
      (fun () -> raise (Detail ("detail", 0))); (fun () -> failwith "failed"); (fun () -> invalid_arg "bad");
      (fun () -> List.assoc 1 []); (fun () -> assert false); (fun () -> assert (1 < 2); "fine");
      (fun () -> try raise Exit with Not_found -> "inner"); (fun () -> string_of_bool (succ = pred));
      (fun () -> try raise Stop with Stop -> raise (Code 7)); (fun () -> [| "a" |].(1)) ]

let rec find_deep n = if n = 0 then raise (Code 0) else 1 + find_deep (n - 1)
let rec count_down n = match (if n mod 2 = 0 then raise Stop else n) with 1 -> "end" | _ | exception Stop -> count_down (n - 1)

let () =
  let seen = ref [] in
  (try List.iter (fun n -> if n > 2 then raise Exit; seen := n :: !seen) [1; 2; 3; 4] with Exit -> ());
  print_int (List.length !seen + (try find_deep 1000 with Code n -> n + 10));
  print_endline (count_down 100001);
  (try (match 1 with exception Stop -> print_string "wrong" | _ -> raise Stop) with Stop -> print_string "outside ");
  let total = ref 0 in
  for i = 0 to 5 do
    try total := !total + 60 / (i mod 3) with Division_by_zero -> decr total
  done;
  print_int !total;
  let exception Local of bool in
  print_endline (try raise (Local true) with Local b -> string_of_bool (b && Code 1 = Code 1))

let () =
  List.iter
    (fun problem -> print_endline (Printexc.to_string problem))
    [ Stack_overflow; Out_of_memory; Match_failure ("a.ml", 1, 2); Assert_failure ("b.ml", 3, 4); Fun.Finally_raised Exit ]
