type tree = Leaf of int | Branch of string * tree list

let rec tree out = function
  | Leaf n -> Format.pp_print_int out n
  | Branch (name, parts) ->
    let comma out () = Format.fprintf out ",@ " in
    Format.fprintf out "@[<hv 2>%s(@,%a@;<0 -2>)@]" name (Format.pp_print_list ~pp_sep:comma tree) parts

let rec grow depth = if depth = 0 then Leaf 1000 else Branch ("level" ^ string_of_int depth, List.init depth (fun _ -> grow (depth - 1)))

let () =
  at_exit (fun () -> print_endline "first registered");
  Format.printf "%a@." tree (grow 4);
  Format.set_margin 30;
  Format.printf "@[<hov 3>%a@]@." Format.pp_print_text "the quick brown fox jumps over the lazy dog and runs far away\nagain";
  Format.printf "@[<v %d>top:@,@[<2>let x =@ @[%s@ %5.2f@]@ in@]@,@[<h>a@ b@]@,%t@@ 100%%@]@\n" 1 (String.make 24 'f') 2.5 (fun out -> Format.pp_print_char out 'c');
  Format.open_box 1;
  List.iter (fun n -> Format.print_int n; Format.print_space ()) (List.init 20 (fun n -> n * n));
  Format.close_box ();
  Format.print_newline ();
  print_endline (Format.asprintf "@[%a@ %*d@]" tree (grow 2) 4 7 ^ Format.sprintf " %a@<1>%s" (fun () -> string_of_int) 3 "wide");
  Format.kasprintf print_endline "%Ld %S" 5L "k"
