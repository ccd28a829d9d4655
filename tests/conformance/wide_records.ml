type 'a wide = { a0 : int; a1 : int; a2 : int; a3 : int; a4 : int; a5 : int; a6 : int; a7 : int;
  a8 : int; a9 : int; a10 : int; a11 : int; a12 : int; a13 : int; a14 : int; a15 : int;
  a16 : int; a17 : int; a18 : int; a19 : int; a20 : int; a21 : int; last : 'a }
type cell = { b0 : int; b1 : int; b2 : int; b3 : int; b4 : int; b5 : int; b6 : int; b7 : int;
  b8 : int; b9 : int; b10 : int; b11 : int; b12 : int; b13 : int; b14 : int; b15 : int;
  b16 : int; b17 : int; b18 : int; b19 : int; b20 : int; b21 : int; mutable count : int }

let wide = { a0 = 0; a1 = 1; a2 = 2; a3 = 3; a4 = 4; a5 = 5; a6 = 6; a7 = 7; a8 = 8; a9 = 9;
  a10 = 10; a11 = 11; a12 = 12; a13 = 13; a14 = 14; a15 = 15; a16 = 16; a17 = 17; a18 = 18;
  a19 = 19; a20 = 20; a21 = 21; last = 0 }
let cell = { b0 = 0; b1 = 1; b2 = 2; b3 = 3; b4 = 4; b5 = 5; b6 = 6; b7 = 7; b8 = 8; b9 = 9;
  b10 = 10; b11 = 11; b12 = 12; b13 = 13; b14 = 14; b15 = 15; b16 = 16; b17 = 17; b18 = 18;
  b19 = 19; b20 = 20; b21 = 21; count = 0 }

(* A copy leaves the original as it was, however few fields it changes. *)
let () =
  let other = { wide with a3 = 30; last = "text" } in
  Printf.printf "%d %d %d %s\n" wide.a3 other.a3 other.a21 other.last;
  let rec bump n w = if n = 0 then w else bump (n - 1) { w with a0 = w.a0 + w.a1 } in
  Printf.printf "%d %d\n" (bump 5 wide).a0 wide.a0;
  let copy = { cell with b0 = 7 } in
  copy.count <- 1;
  Printf.printf "%d %d %d %d %b\n" cell.b0 copy.b0 cell.count copy.count (cell == copy)
