let show = List.iter (Printf.printf "[%s]")
let place = function Some n -> string_of_int n | None -> "none"
let refused f = try f () with Invalid_argument reason -> reason
let city = "Zürich"

let () =
  Printf.printf "%d %d %b %b\n" (Utf8.length city) (String.length city) (Utf8.is_valid city)
    (Utf8.is_valid (String.sub city 0 2));
  show [Utf8.get city 1; Utf8.sub city 1 3; Utf8.sub city 6 0; Utf8.of_code_point 8364];
  show (Utf8.chars "a€😀" @ Utf8.chars "" @ List.map string_of_int (Utf8.code_points "é€"));
  print_newline ();
  show [Utf8.uppercase city; Utf8.uppercase "straße"; Utf8.lowercase "ΟΔΟΣ"; Utf8.capitalize "élan"];
  show (List.map (fun trim -> trim "\u{a0} é\u{2003}") [Utf8.trim; (fun s -> Utf8.trim_end (Utf8.trim_start s))]);
  print_newline ();
  show [place (Utf8.index_opt "été" "té"); place (Utf8.rindex_opt "été" "é"); place (Utf8.index_opt "café" "©")];
  show (List.map string_of_bool [Utf8.contains "café" "é"; Utf8.starts_with city "Zü"; Utf8.ends_with city "Zü"]);
  show (Utf8.split_on "é" "aébé");
  print_newline ();
  show (List.map refused [
    (fun () -> Utf8.get city 6);
    (fun () -> Utf8.sub city 2 5);
    (fun () -> Utf8.sub city (-1) 1);
    (fun () -> Utf8.of_code_point 0xd800);
    (fun () -> List.hd (Utf8.split_on "" city));
    (fun () -> Utf8.uppercase (String.sub city 0 2)) ]);
  print_newline ()
