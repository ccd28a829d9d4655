type colour = Red | Green | Rgb of int * int * int | Named of string | Pair of (int * int)

let describe = function
  | Red | Rgb (255, 0, 0) -> "red"
  | Rgb (r, g, b) when r = g && g = b -> "grey"
  | Rgb (x, 0, _) | Rgb (0, x, _) -> "partly " ^ string_of_int x
  | Named ("" | "none") -> "nameless"
  | Named name -> name
  | Pair ((a, _) as pair) -> string_of_int (a + snd pair)
  | Green | Rgb _ -> "other"

let () =
  [Red; Green; Rgb (255, 0, 0); Rgb (7, 7, 7); Rgb (3, 0, 9); Rgb (0, 4, 9); Rgb (1, 2, 3); Named ""; Named "teal"; Pair (1, 2)]
  |> List.map describe |> String.concat "," |> print_endline

let kind = function 'a' .. 'z' | '_' -> 'l' | '0' .. '9' as digit -> digit | _ -> '?'
let size = function [||] -> 0 | [| x |] -> x | [| _; (1 | 2) as y |] -> y | _ -> -1
let sign = function 0 -> "0" | -1 -> "-" | 1 | 2 | 3 | 5 | 8 | 13 -> "fib" | 5000000000 -> "big" | _ -> "n"

let rec zip left right =
  match left, right with
  | [], _ | _, [] -> []
  | x :: xs, y :: ys -> (x, y) :: zip xs ys

let rec squeeze = function
  | a :: (b :: _ as rest) -> if a = b then squeeze rest else a :: squeeze rest
  | short -> short

let () =
  print_endline (String.map kind "a_7!");
  List.iter (fun a -> print_int (size a)) [[||]; [| 5 |]; [| 0; 2 |]; [| 0; 3 |]];
  List.iter (fun n -> print_string (sign n)) [0; -1; 8; 4; 5000000000; 13];
  List.iter (fun (n, s) -> print_int n; print_string s) (zip (squeeze [1; 1; 2; 2; 2; 3]) ["a"; "b"]);
  print_newline ()

let (first, second), [| third |] = ((1, 2), [| 3 |])
let (Ok value | Error value) = Error 4
let keep_error = function Ok n -> Ok (string_of_int n) | Error _ as error -> error
let both = match [] with empty -> (1 :: empty, "a" :: empty)

let () =
  print_int (first + second + third + value + List.length (fst both));
  print_string (Result.get_ok (keep_error (Ok 5)));
  print_endline (try (match 3 with 1 -> "one") with Match_failure _ -> "no match")
