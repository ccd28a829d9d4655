let show = List.iter (Printf.printf "%S ")
let fails f = try print_string (f ()) with Invalid_argument m -> print_endline m | Not_found -> print_endline "Not_found"

let () =
  let s = "Hello, World" in
  show [String.sub s 7 5; String.uppercase_ascii s; String.lowercase_ascii s; String.capitalize_ascii "ab"; String.uncapitalize_ascii "AB"];
  show [String.make 2 'x'; String.init 3 (fun i -> Char.chr (97 + i)); String.trim " \t a b\n"; String.escaped "a\"\n\\\001"; String.concat "-" []];
  show (String.split_on_char ',' "a,,b," @ [String.map Char.uppercase_ascii s; String.mapi (fun i c -> if i = 0 then 'J' else c) s]);
  Printf.printf "\n%d %d %d %d %c %d\n" (String.length "é") (String.index s 'o') (String.rindex s 'o') (String.index_from s 5 'o') s.[1] (Char.code 'A');
  Printf.printf "%b %b %b %b %d\n" (String.contains s 'W') ("abc" < "abd") ("b" > "abc") (String.equal s s && s <> "") (String.compare "a" "b");
  String.iter (fun c -> print_string (Char.escaped c)) "a\t'é";
  Printf.printf " %d %b\n" (String.fold_left (fun n c -> n + Char.code c) 0 "ab") (String.exists (( = ) 'z') s);
  List.iter fails [(fun () -> String.sub s 10 5); (fun () -> String.make 1 s.[12]); (fun () -> string_of_int (String.index s 'z')); (fun () -> String.make 1 (Char.chr 256))]

let () =
  let b = Buffer.create 1 in
  for i = 1 to 40 do Buffer.add_string b (string_of_int i); Buffer.add_char b ' ' done;
  Buffer.truncate b 100;
  Buffer.add_substring b "abcdef" 1 2;
  Buffer.add_buffer b b;
  Printf.printf "%d %c %s\n" (Buffer.length b) (Buffer.nth b 2) (Buffer.sub b 95 10);
  Buffer.clear b;
  print_endline (Buffer.contents b ^ (match "two" with "one" -> "1" | "two" -> "2" | _ -> "?"))
