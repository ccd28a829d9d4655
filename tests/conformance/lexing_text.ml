(* Rust can't tokenize this file: (* nested *) "a *) in a string" '"' *)
let x' = 1 and f'' x' = x' + 1
let def = 2
let text = "tab\t\065\x42\o103\u{e9} \
            continued"
let () =
  print_int (f'' x' * def);
  print_string text;
  print_string {|raw "\n"|};
  print_string {tag|a |} inside|tag};
  List.iter print_char ['\''; '\\'; '\098'; '"'; '\x63'];
  print_newline ();;
print_endline "an expression after two semicolons";;

let () = (* {| " *) |} *) print_string "quoted "; (* x' '"' *) print_endline "primed"
