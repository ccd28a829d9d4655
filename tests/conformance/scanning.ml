let attempt work =
  try work () with Scanf.Scan_failure why | Failure why -> print_endline why | End_of_file -> print_endline "end"

let () =
  Scanf.sscanf "  12 -3.5e1 word  rest of it" " %d %f %s %[^\n]" (Printf.printf "%d %g %s <%s>\n");
  Scanf.sscanf "key=a b;0x1F 17 ff 123456" "%s@=%s@;%i %o %x %3d%Ld" (Printf.printf "%s <%s> %d %d %d %d %Ld\n");
  Scanf.sscanf "\"a\\tb\" 'c' true x9" "%S %C %B %_c%c%n%!" (Printf.printf "%S %c %b %c %d\n");
  Scanf.sscanf "(1,2) 50%" "%r %d%%" (fun input -> Scanf.bscanf input "(%d,%d)" ( + )) (Printf.printf "%d %d\n");
  attempt (fun () -> Scanf.sscanf "abc" "%d" print_int);
  attempt (fun () -> Scanf.sscanf "1;2" "%d,%d" (Printf.printf "%d %d"));
  attempt (fun () -> Scanf.sscanf "" " %d" print_int);
  attempt (fun () -> Scanf.sscanf "1 2" "%d%!" print_int);
  print_endline (Scanf.ksscanf "x" (fun _ _ -> "handled") "%d" string_of_int);
  let input = Scanf.Scanning.from_string "1 2\n3" and total = ref 0 in
  while not (Scanf.Scanning.end_of_input input) do Scanf.bscanf input " %d" (fun n -> total := !total + n) done;
  Printf.printf (Scanf.format_from_string "total %x" "%d" ^^ " %s\n") !total (Scanf.unescaped "a\\065");
  Printf.kfprintf (fun channel -> output_string channel "after\n") stdout "%s " (string_of_format "%d");
  Printf.ifprintf stdout "%d %s" 1 "unseen";
  Printexc.register_printer (function Exit -> Some "left" | _ -> None);
  print_endline (Printexc.to_string Exit ^ Printexc.to_string Not_found)
