let () =
  let n = ref 27 and steps = ref 0 in
  while !n <> 1 do
    n := if !n mod 2 = 0 then !n / 2 else 3 * !n + 1;
    incr steps
  done;
  print_int !steps;
  for i = 3 downto 1 do print_int i done;
  for _ = 1 to 0 do print_string "never" done;
  for i = max_int - 1 to max_int do print_int (max_int - i) done;
  if !steps > 0 then print_string " yes";
  begin print_string " "; print_newline () end

let () =
  let limit = ref 3 and saved = ref [] in
  for i = 1 to !limit do
    incr limit;
    let doubled = ref i in
    doubled := !doubled * 2;
    saved := (fun () -> i + !doubled) :: !saved
  done;
  List.iter (fun f -> print_int (f ())) !saved;
  let a = ref "a" and b = ref "b" in
  let old = !a in
  a := !b; b := old;
  let same = a in
  same := !same ^ "!";
  print_endline (!a ^ !b)

let cache = ref []
let remember x = cache := x :: !cache
let nothing = List.rev []

let () =
  remember 1;
  let grid = Array.make_matrix 2 3 0 in
  grid.(1).(2) <- List.length (1 :: nothing) + List.length ("a" :: nothing);
  Array.iter (fun row -> Array.iter print_int row) grid;
  print_newline ()
