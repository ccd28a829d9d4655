(* Physical equality, and exceptions that are made anew. *)
let show tests = print_endline (String.concat " " (List.map string_of_bool tests))
let f x = x + 1
let adder n = let add x = x + n in add
let rec me () = List.memq me [me]

let () =
  let one = adder 1 and huge = 1e300 in
  show [f == f; one == one; one == adder 1; f == one; me (); print_endline == print_endline];
  show [Not_found == Not_found; Not_found == Exit; List.memq max_int [max_int]; huge == huge];
  show [List.mem f [f]; compare (1, f) (1, f) = 0; List.assq f [(one, false); (f, true)]; [||] == [||]];
  show [(try f = f with Invalid_argument _ -> false); ref 1 == ref 1]

let fresh () = let exception A in A
let in_module () = let module M = struct exception A of int end in (M.A 1, function M.A n -> n | _ -> 0)

let () =
  let a = fresh () and (made, own) = in_module () and (_, other) = in_module () in
  show [a = a; a == a; a = fresh (); own made = 1; other made = 1];
  (* Where an exception was raised is no part of it. *)
  let caught = try failwith "x" with e -> e in
  show [caught = Failure "x"; Hashtbl.hash caught = Hashtbl.hash (Failure "x")]

let either g = match g () with s | exception Failure s -> s | exception (Exit | Not_found) -> "other"
let () = List.iter (fun g -> print_endline (either g)) [(fun () -> "ok"); (fun () -> failwith "failed"); (fun () -> raise Exit)]
