let () = Random.self_init ()
let folder = Printf.sprintf "%s/microcaml-%d" (Option.value (Sys.getenv_opt "TMPDIR") ~default:".") (Random.bits ())
let path name = folder ^ "/" ^ name
let attempt work = try work () with Sys_error why -> print_endline (List.hd (List.rev (String.split_on_char '/' why)))

let () =
  Sys.mkdir folder 0o700;
  let output = open_out (path "first") in
  Printf.fprintf output "one %d\r\ntwo\n" 1;
  output_binary_int output (-5);
  Printf.printf "%d\n" (pos_out output);
  close_out output;
  close_out output;
  attempt (fun () -> output_string output "late"; flush output);
  let output = open_out_gen [ Open_append ] 0 (path "first") in
  output_string output "42 last";
  flush_all ();
  Sys.rename (path "first") (path "second");
  let input = open_in (path "second") in
  let first = input_line input in
  Printf.printf "%S %d %d\n" first (pos_in input) (in_channel_length input);
  print_string (really_input_string input 4);
  print_int (input_binary_int input);
  Scanf.bscanf (Scanf.Scanning.from_channel input) "%d %s" (Printf.printf " %d %s\n");
  (try ignore (input_char input) with End_of_file -> print_endline "end");
  seek_in input 1;
  print_endline (String.make 1 (input_char input));
  close_in input;
  close_out output;
  attempt (fun () -> ignore (open_in (path "first")));
  Printf.printf "%s %b %b\n" (Sys.readdir folder).(0) (Sys.is_directory folder) (Sys.file_exists (path "first"));
  Sys.remove (path "second");
  Sys.rmdir folder;
  Printf.printf "%b %b %b\n" (Sys.file_exists folder) (Sys.time () >= 0.) (Array.length Sys.argv > 0)
