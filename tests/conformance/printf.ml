open Printf

let pair () (a, b) = sprintf "<%d,%d>" a b
let fail format = ksprintf failwith format

let () =
  printf "%d|%5d|%-5d|%05d|%+d|% d|%x|%X|%#x|%o|%.3d|%*d|%i\n" 1 42 42 (-42) 7 7 255 255 255 8 5 4 9 0;
  printf "%f|%.2f|%8.3f|%-8.1f|%08.2f|%e|%.1E|%g|%g|%g|%F|%F|%.0f|%.*f\n" 1.5 2.675 3.14159 2. (-1.5) 12345.678 0.00012 100000. 1e6 0.0001 3. 0.1 2.5 1 0.25;
  printf "%f|%5f|%F|%g\n" infinity neg_infinity neg_infinity 1234567.;
  printf "%s|%6s|%-6s|%S|%c|%C|%b|%B|100%%|%!\n" "a" "right" "left" "q\"\n" 'c' '\n' true false;
  printf "%a %t\n" (fun out n -> fprintf out "[%d]" n) 3 (fun out -> output_string out "t");
  print_endline (sprintf "%a and %s" pair (1, 2) (sprintf "plain"));
  let later = printf "nothing until %d and %s\n" 1 in
  print_string "first "; later "two"; later "again";
  let b = Buffer.create 8 in
  bprintf b "%02d:%02d" 7 5;
  print_endline (try fail "%s at %d" (Buffer.contents b) 3 with Failure m -> m);
  let format : (int -> string, unit, string) format = "#%d" in
  print_endline (sprintf format 1)

let () =
  Printf.printf "%#d %#u %#10d|%#.7d|%#010d|%#i %#ld %#x %#.4o %#o %#5o\n" (-1234) 123456 1234 1234 1234 123 1234l 1234567 8 0 9;
  Printf.printf "%08f|%08e|%+F|% F|%+F|%#F %#.2F %#F\n" neg_infinity infinity nan infinity 1. (-1.5) 1.2345 neg_infinity
