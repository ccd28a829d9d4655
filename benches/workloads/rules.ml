(* Simplifies terms by a table of rules, which is one very long definition. *)
type term = Digit of int | Node of string * term * term

let table : (term, term) Hashtbl.t = Hashtbl.create 1024
let d n = Digit n
let add a b result = Hashtbl.replace table (Node ("add", a, b)) result
let mul a b result = Hashtbl.replace table (Node ("mul", a, b)) result

(* Arithmetic modulo 17. *)
let () =
  add (d 0) (d 0) (d 0); add (d 0) (d 1) (d 1); add (d 0) (d 2) (d 2); add (d 0) (d 3) (d 3); add (d 0) (d 4) (d 4);
  add (d 0) (d 5) (d 5); add (d 0) (d 6) (d 6); add (d 0) (d 7) (d 7); add (d 0) (d 8) (d 8); add (d 0) (d 9) (d 9);
  add (d 0) (d 10) (d 10); add (d 0) (d 11) (d 11); add (d 0) (d 12) (d 12); add (d 0) (d 13) (d 13); add (d 0) (d 14) (d 14);
  add (d 0) (d 15) (d 15); add (d 0) (d 16) (d 16); add (d 1) (d 0) (d 1); add (d 1) (d 1) (d 2); add (d 1) (d 2) (d 3);
  add (d 1) (d 3) (d 4); add (d 1) (d 4) (d 5); add (d 1) (d 5) (d 6); add (d 1) (d 6) (d 7); add (d 1) (d 7) (d 8);
  add (d 1) (d 8) (d 9); add (d 1) (d 9) (d 10); add (d 1) (d 10) (d 11); add (d 1) (d 11) (d 12); add (d 1) (d 12) (d 13);
  add (d 1) (d 13) (d 14); add (d 1) (d 14) (d 15); add (d 1) (d 15) (d 16); add (d 1) (d 16) (d 0); add (d 2) (d 0) (d 2);
  add (d 2) (d 1) (d 3); add (d 2) (d 2) (d 4); add (d 2) (d 3) (d 5); add (d 2) (d 4) (d 6); add (d 2) (d 5) (d 7);
  add (d 2) (d 6) (d 8); add (d 2) (d 7) (d 9); add (d 2) (d 8) (d 10); add (d 2) (d 9) (d 11); add (d 2) (d 10) (d 12);
  add (d 2) (d 11) (d 13); add (d 2) (d 12) (d 14); add (d 2) (d 13) (d 15); add (d 2) (d 14) (d 16); add (d 2) (d 15) (d 0);
  add (d 2) (d 16) (d 1); add (d 3) (d 0) (d 3); add (d 3) (d 1) (d 4); add (d 3) (d 2) (d 5); add (d 3) (d 3) (d 6);
  add (d 3) (d 4) (d 7); add (d 3) (d 5) (d 8); add (d 3) (d 6) (d 9); add (d 3) (d 7) (d 10); add (d 3) (d 8) (d 11);
  add (d 3) (d 9) (d 12); add (d 3) (d 10) (d 13); add (d 3) (d 11) (d 14); add (d 3) (d 12) (d 15); add (d 3) (d 13) (d 16);
  add (d 3) (d 14) (d 0); add (d 3) (d 15) (d 1); add (d 3) (d 16) (d 2); add (d 4) (d 0) (d 4); add (d 4) (d 1) (d 5);
  add (d 4) (d 2) (d 6); add (d 4) (d 3) (d 7); add (d 4) (d 4) (d 8); add (d 4) (d 5) (d 9); add (d 4) (d 6) (d 10);
  add (d 4) (d 7) (d 11); add (d 4) (d 8) (d 12); add (d 4) (d 9) (d 13); add (d 4) (d 10) (d 14); add (d 4) (d 11) (d 15);
  add (d 4) (d 12) (d 16); add (d 4) (d 13) (d 0); add (d 4) (d 14) (d 1); add (d 4) (d 15) (d 2); add (d 4) (d 16) (d 3);
  add (d 5) (d 0) (d 5); add (d 5) (d 1) (d 6); add (d 5) (d 2) (d 7); add (d 5) (d 3) (d 8); add (d 5) (d 4) (d 9);
  add (d 5) (d 5) (d 10); add (d 5) (d 6) (d 11); add (d 5) (d 7) (d 12); add (d 5) (d 8) (d 13); add (d 5) (d 9) (d 14);
  add (d 5) (d 10) (d 15); add (d 5) (d 11) (d 16); add (d 5) (d 12) (d 0); add (d 5) (d 13) (d 1); add (d 5) (d 14) (d 2);
  add (d 5) (d 15) (d 3); add (d 5) (d 16) (d 4); add (d 6) (d 0) (d 6); add (d 6) (d 1) (d 7); add (d 6) (d 2) (d 8);
  add (d 6) (d 3) (d 9); add (d 6) (d 4) (d 10); add (d 6) (d 5) (d 11); add (d 6) (d 6) (d 12); add (d 6) (d 7) (d 13);
  add (d 6) (d 8) (d 14); add (d 6) (d 9) (d 15); add (d 6) (d 10) (d 16); add (d 6) (d 11) (d 0); add (d 6) (d 12) (d 1);
  add (d 6) (d 13) (d 2); add (d 6) (d 14) (d 3); add (d 6) (d 15) (d 4); add (d 6) (d 16) (d 5); add (d 7) (d 0) (d 7);
  add (d 7) (d 1) (d 8); add (d 7) (d 2) (d 9); add (d 7) (d 3) (d 10); add (d 7) (d 4) (d 11); add (d 7) (d 5) (d 12);
  add (d 7) (d 6) (d 13); add (d 7) (d 7) (d 14); add (d 7) (d 8) (d 15); add (d 7) (d 9) (d 16); add (d 7) (d 10) (d 0);
  add (d 7) (d 11) (d 1); add (d 7) (d 12) (d 2); add (d 7) (d 13) (d 3); add (d 7) (d 14) (d 4); add (d 7) (d 15) (d 5);
  add (d 7) (d 16) (d 6); add (d 8) (d 0) (d 8); add (d 8) (d 1) (d 9); add (d 8) (d 2) (d 10); add (d 8) (d 3) (d 11);
  add (d 8) (d 4) (d 12); add (d 8) (d 5) (d 13); add (d 8) (d 6) (d 14); add (d 8) (d 7) (d 15); add (d 8) (d 8) (d 16);
  add (d 8) (d 9) (d 0); add (d 8) (d 10) (d 1); add (d 8) (d 11) (d 2); add (d 8) (d 12) (d 3); add (d 8) (d 13) (d 4);
  add (d 8) (d 14) (d 5); add (d 8) (d 15) (d 6); add (d 8) (d 16) (d 7); add (d 9) (d 0) (d 9); add (d 9) (d 1) (d 10);
  add (d 9) (d 2) (d 11); add (d 9) (d 3) (d 12); add (d 9) (d 4) (d 13); add (d 9) (d 5) (d 14); add (d 9) (d 6) (d 15);
  add (d 9) (d 7) (d 16); add (d 9) (d 8) (d 0); add (d 9) (d 9) (d 1); add (d 9) (d 10) (d 2); add (d 9) (d 11) (d 3);
  add (d 9) (d 12) (d 4); add (d 9) (d 13) (d 5); add (d 9) (d 14) (d 6); add (d 9) (d 15) (d 7); add (d 9) (d 16) (d 8);
  add (d 10) (d 0) (d 10); add (d 10) (d 1) (d 11); add (d 10) (d 2) (d 12); add (d 10) (d 3) (d 13); add (d 10) (d 4) (d 14);
  add (d 10) (d 5) (d 15); add (d 10) (d 6) (d 16); add (d 10) (d 7) (d 0); add (d 10) (d 8) (d 1); add (d 10) (d 9) (d 2);
  add (d 10) (d 10) (d 3); add (d 10) (d 11) (d 4); add (d 10) (d 12) (d 5); add (d 10) (d 13) (d 6); add (d 10) (d 14) (d 7);
  add (d 10) (d 15) (d 8); add (d 10) (d 16) (d 9); add (d 11) (d 0) (d 11); add (d 11) (d 1) (d 12); add (d 11) (d 2) (d 13);
  add (d 11) (d 3) (d 14); add (d 11) (d 4) (d 15); add (d 11) (d 5) (d 16); add (d 11) (d 6) (d 0); add (d 11) (d 7) (d 1);
  add (d 11) (d 8) (d 2); add (d 11) (d 9) (d 3); add (d 11) (d 10) (d 4); add (d 11) (d 11) (d 5); add (d 11) (d 12) (d 6);
  add (d 11) (d 13) (d 7); add (d 11) (d 14) (d 8); add (d 11) (d 15) (d 9); add (d 11) (d 16) (d 10); add (d 12) (d 0) (d 12);
  add (d 12) (d 1) (d 13); add (d 12) (d 2) (d 14); add (d 12) (d 3) (d 15); add (d 12) (d 4) (d 16); add (d 12) (d 5) (d 0);
  add (d 12) (d 6) (d 1); add (d 12) (d 7) (d 2); add (d 12) (d 8) (d 3); add (d 12) (d 9) (d 4); add (d 12) (d 10) (d 5);
  add (d 12) (d 11) (d 6); add (d 12) (d 12) (d 7); add (d 12) (d 13) (d 8); add (d 12) (d 14) (d 9); add (d 12) (d 15) (d 10);
  add (d 12) (d 16) (d 11); add (d 13) (d 0) (d 13); add (d 13) (d 1) (d 14); add (d 13) (d 2) (d 15); add (d 13) (d 3) (d 16);
  add (d 13) (d 4) (d 0); add (d 13) (d 5) (d 1); add (d 13) (d 6) (d 2); add (d 13) (d 7) (d 3); add (d 13) (d 8) (d 4);
  add (d 13) (d 9) (d 5); add (d 13) (d 10) (d 6); add (d 13) (d 11) (d 7); add (d 13) (d 12) (d 8); add (d 13) (d 13) (d 9);
  add (d 13) (d 14) (d 10); add (d 13) (d 15) (d 11); add (d 13) (d 16) (d 12); add (d 14) (d 0) (d 14); add (d 14) (d 1) (d 15);
  add (d 14) (d 2) (d 16); add (d 14) (d 3) (d 0); add (d 14) (d 4) (d 1); add (d 14) (d 5) (d 2); add (d 14) (d 6) (d 3);
  add (d 14) (d 7) (d 4); add (d 14) (d 8) (d 5); add (d 14) (d 9) (d 6); add (d 14) (d 10) (d 7); add (d 14) (d 11) (d 8);
  add (d 14) (d 12) (d 9); add (d 14) (d 13) (d 10); add (d 14) (d 14) (d 11); add (d 14) (d 15) (d 12); add (d 14) (d 16) (d 13);
  add (d 15) (d 0) (d 15); add (d 15) (d 1) (d 16); add (d 15) (d 2) (d 0); add (d 15) (d 3) (d 1); add (d 15) (d 4) (d 2);
  add (d 15) (d 5) (d 3); add (d 15) (d 6) (d 4); add (d 15) (d 7) (d 5); add (d 15) (d 8) (d 6); add (d 15) (d 9) (d 7);
  add (d 15) (d 10) (d 8); add (d 15) (d 11) (d 9); add (d 15) (d 12) (d 10); add (d 15) (d 13) (d 11); add (d 15) (d 14) (d 12);
  add (d 15) (d 15) (d 13); add (d 15) (d 16) (d 14); add (d 16) (d 0) (d 16); add (d 16) (d 1) (d 0); add (d 16) (d 2) (d 1);
  add (d 16) (d 3) (d 2); add (d 16) (d 4) (d 3); add (d 16) (d 5) (d 4); add (d 16) (d 6) (d 5); add (d 16) (d 7) (d 6);
  add (d 16) (d 8) (d 7); add (d 16) (d 9) (d 8); add (d 16) (d 10) (d 9); add (d 16) (d 11) (d 10); add (d 16) (d 12) (d 11);
  add (d 16) (d 13) (d 12); add (d 16) (d 14) (d 13); add (d 16) (d 15) (d 14); add (d 16) (d 16) (d 15); mul (d 0) (d 0) (d 0);
  mul (d 0) (d 1) (d 0); mul (d 0) (d 2) (d 0); mul (d 0) (d 3) (d 0); mul (d 0) (d 4) (d 0); mul (d 0) (d 5) (d 0);
  mul (d 0) (d 6) (d 0); mul (d 0) (d 7) (d 0); mul (d 0) (d 8) (d 0); mul (d 0) (d 9) (d 0); mul (d 0) (d 10) (d 0);
  mul (d 0) (d 11) (d 0); mul (d 0) (d 12) (d 0); mul (d 0) (d 13) (d 0); mul (d 0) (d 14) (d 0); mul (d 0) (d 15) (d 0);
  mul (d 0) (d 16) (d 0); mul (d 1) (d 0) (d 0); mul (d 1) (d 1) (d 1); mul (d 1) (d 2) (d 2); mul (d 1) (d 3) (d 3);
  mul (d 1) (d 4) (d 4); mul (d 1) (d 5) (d 5); mul (d 1) (d 6) (d 6); mul (d 1) (d 7) (d 7); mul (d 1) (d 8) (d 8);
  mul (d 1) (d 9) (d 9); mul (d 1) (d 10) (d 10); mul (d 1) (d 11) (d 11); mul (d 1) (d 12) (d 12); mul (d 1) (d 13) (d 13);
  mul (d 1) (d 14) (d 14); mul (d 1) (d 15) (d 15); mul (d 1) (d 16) (d 16); mul (d 2) (d 0) (d 0); mul (d 2) (d 1) (d 2);
  mul (d 2) (d 2) (d 4); mul (d 2) (d 3) (d 6); mul (d 2) (d 4) (d 8); mul (d 2) (d 5) (d 10); mul (d 2) (d 6) (d 12);
  mul (d 2) (d 7) (d 14); mul (d 2) (d 8) (d 16); mul (d 2) (d 9) (d 1); mul (d 2) (d 10) (d 3); mul (d 2) (d 11) (d 5);
  mul (d 2) (d 12) (d 7); mul (d 2) (d 13) (d 9); mul (d 2) (d 14) (d 11); mul (d 2) (d 15) (d 13); mul (d 2) (d 16) (d 15);
  mul (d 3) (d 0) (d 0); mul (d 3) (d 1) (d 3); mul (d 3) (d 2) (d 6); mul (d 3) (d 3) (d 9); mul (d 3) (d 4) (d 12);
  mul (d 3) (d 5) (d 15); mul (d 3) (d 6) (d 1); mul (d 3) (d 7) (d 4); mul (d 3) (d 8) (d 7); mul (d 3) (d 9) (d 10);
  mul (d 3) (d 10) (d 13); mul (d 3) (d 11) (d 16); mul (d 3) (d 12) (d 2); mul (d 3) (d 13) (d 5); mul (d 3) (d 14) (d 8);
  mul (d 3) (d 15) (d 11); mul (d 3) (d 16) (d 14); mul (d 4) (d 0) (d 0); mul (d 4) (d 1) (d 4); mul (d 4) (d 2) (d 8);
  mul (d 4) (d 3) (d 12); mul (d 4) (d 4) (d 16); mul (d 4) (d 5) (d 3); mul (d 4) (d 6) (d 7); mul (d 4) (d 7) (d 11);
  mul (d 4) (d 8) (d 15); mul (d 4) (d 9) (d 2); mul (d 4) (d 10) (d 6); mul (d 4) (d 11) (d 10); mul (d 4) (d 12) (d 14);
  mul (d 4) (d 13) (d 1); mul (d 4) (d 14) (d 5); mul (d 4) (d 15) (d 9); mul (d 4) (d 16) (d 13); mul (d 5) (d 0) (d 0);
  mul (d 5) (d 1) (d 5); mul (d 5) (d 2) (d 10); mul (d 5) (d 3) (d 15); mul (d 5) (d 4) (d 3); mul (d 5) (d 5) (d 8);
  mul (d 5) (d 6) (d 13); mul (d 5) (d 7) (d 1); mul (d 5) (d 8) (d 6); mul (d 5) (d 9) (d 11); mul (d 5) (d 10) (d 16);
  mul (d 5) (d 11) (d 4); mul (d 5) (d 12) (d 9); mul (d 5) (d 13) (d 14); mul (d 5) (d 14) (d 2); mul (d 5) (d 15) (d 7);
  mul (d 5) (d 16) (d 12); mul (d 6) (d 0) (d 0); mul (d 6) (d 1) (d 6); mul (d 6) (d 2) (d 12); mul (d 6) (d 3) (d 1);
  mul (d 6) (d 4) (d 7); mul (d 6) (d 5) (d 13); mul (d 6) (d 6) (d 2); mul (d 6) (d 7) (d 8); mul (d 6) (d 8) (d 14);
  mul (d 6) (d 9) (d 3); mul (d 6) (d 10) (d 9); mul (d 6) (d 11) (d 15); mul (d 6) (d 12) (d 4); mul (d 6) (d 13) (d 10);
  mul (d 6) (d 14) (d 16); mul (d 6) (d 15) (d 5); mul (d 6) (d 16) (d 11); mul (d 7) (d 0) (d 0); mul (d 7) (d 1) (d 7);
  mul (d 7) (d 2) (d 14); mul (d 7) (d 3) (d 4); mul (d 7) (d 4) (d 11); mul (d 7) (d 5) (d 1); mul (d 7) (d 6) (d 8);
  mul (d 7) (d 7) (d 15); mul (d 7) (d 8) (d 5); mul (d 7) (d 9) (d 12); mul (d 7) (d 10) (d 2); mul (d 7) (d 11) (d 9);
  mul (d 7) (d 12) (d 16); mul (d 7) (d 13) (d 6); mul (d 7) (d 14) (d 13); mul (d 7) (d 15) (d 3); mul (d 7) (d 16) (d 10);
  mul (d 8) (d 0) (d 0); mul (d 8) (d 1) (d 8); mul (d 8) (d 2) (d 16); mul (d 8) (d 3) (d 7); mul (d 8) (d 4) (d 15);
  mul (d 8) (d 5) (d 6); mul (d 8) (d 6) (d 14); mul (d 8) (d 7) (d 5); mul (d 8) (d 8) (d 13); mul (d 8) (d 9) (d 4);
  mul (d 8) (d 10) (d 12); mul (d 8) (d 11) (d 3); mul (d 8) (d 12) (d 11); mul (d 8) (d 13) (d 2); mul (d 8) (d 14) (d 10);
  mul (d 8) (d 15) (d 1); mul (d 8) (d 16) (d 9); mul (d 9) (d 0) (d 0); mul (d 9) (d 1) (d 9); mul (d 9) (d 2) (d 1);
  mul (d 9) (d 3) (d 10); mul (d 9) (d 4) (d 2); mul (d 9) (d 5) (d 11); mul (d 9) (d 6) (d 3); mul (d 9) (d 7) (d 12);
  mul (d 9) (d 8) (d 4); mul (d 9) (d 9) (d 13); mul (d 9) (d 10) (d 5); mul (d 9) (d 11) (d 14); mul (d 9) (d 12) (d 6);
  mul (d 9) (d 13) (d 15); mul (d 9) (d 14) (d 7); mul (d 9) (d 15) (d 16); mul (d 9) (d 16) (d 8); mul (d 10) (d 0) (d 0);
  mul (d 10) (d 1) (d 10); mul (d 10) (d 2) (d 3); mul (d 10) (d 3) (d 13); mul (d 10) (d 4) (d 6); mul (d 10) (d 5) (d 16);
  mul (d 10) (d 6) (d 9); mul (d 10) (d 7) (d 2); mul (d 10) (d 8) (d 12); mul (d 10) (d 9) (d 5); mul (d 10) (d 10) (d 15);
  mul (d 10) (d 11) (d 8); mul (d 10) (d 12) (d 1); mul (d 10) (d 13) (d 11); mul (d 10) (d 14) (d 4); mul (d 10) (d 15) (d 14);
  mul (d 10) (d 16) (d 7); mul (d 11) (d 0) (d 0); mul (d 11) (d 1) (d 11); mul (d 11) (d 2) (d 5); mul (d 11) (d 3) (d 16);
  mul (d 11) (d 4) (d 10); mul (d 11) (d 5) (d 4); mul (d 11) (d 6) (d 15); mul (d 11) (d 7) (d 9); mul (d 11) (d 8) (d 3);
  mul (d 11) (d 9) (d 14); mul (d 11) (d 10) (d 8); mul (d 11) (d 11) (d 2); mul (d 11) (d 12) (d 13); mul (d 11) (d 13) (d 7);
  mul (d 11) (d 14) (d 1); mul (d 11) (d 15) (d 12); mul (d 11) (d 16) (d 6); mul (d 12) (d 0) (d 0); mul (d 12) (d 1) (d 12);
  mul (d 12) (d 2) (d 7); mul (d 12) (d 3) (d 2); mul (d 12) (d 4) (d 14); mul (d 12) (d 5) (d 9); mul (d 12) (d 6) (d 4);
  mul (d 12) (d 7) (d 16); mul (d 12) (d 8) (d 11); mul (d 12) (d 9) (d 6); mul (d 12) (d 10) (d 1); mul (d 12) (d 11) (d 13);
  mul (d 12) (d 12) (d 8); mul (d 12) (d 13) (d 3); mul (d 12) (d 14) (d 15); mul (d 12) (d 15) (d 10); mul (d 12) (d 16) (d 5);
  mul (d 13) (d 0) (d 0); mul (d 13) (d 1) (d 13); mul (d 13) (d 2) (d 9); mul (d 13) (d 3) (d 5); mul (d 13) (d 4) (d 1);
  mul (d 13) (d 5) (d 14); mul (d 13) (d 6) (d 10); mul (d 13) (d 7) (d 6); mul (d 13) (d 8) (d 2); mul (d 13) (d 9) (d 15);
  mul (d 13) (d 10) (d 11); mul (d 13) (d 11) (d 7); mul (d 13) (d 12) (d 3); mul (d 13) (d 13) (d 16); mul (d 13) (d 14) (d 12);
  mul (d 13) (d 15) (d 8); mul (d 13) (d 16) (d 4); mul (d 14) (d 0) (d 0); mul (d 14) (d 1) (d 14); mul (d 14) (d 2) (d 11);
  mul (d 14) (d 3) (d 8); mul (d 14) (d 4) (d 5); mul (d 14) (d 5) (d 2); mul (d 14) (d 6) (d 16); mul (d 14) (d 7) (d 13);
  mul (d 14) (d 8) (d 10); mul (d 14) (d 9) (d 7); mul (d 14) (d 10) (d 4); mul (d 14) (d 11) (d 1); mul (d 14) (d 12) (d 15);
  mul (d 14) (d 13) (d 12); mul (d 14) (d 14) (d 9); mul (d 14) (d 15) (d 6); mul (d 14) (d 16) (d 3); mul (d 15) (d 0) (d 0);
  mul (d 15) (d 1) (d 15); mul (d 15) (d 2) (d 13); mul (d 15) (d 3) (d 11); mul (d 15) (d 4) (d 9); mul (d 15) (d 5) (d 7);
  mul (d 15) (d 6) (d 5); mul (d 15) (d 7) (d 3); mul (d 15) (d 8) (d 1); mul (d 15) (d 9) (d 16); mul (d 15) (d 10) (d 14);
  mul (d 15) (d 11) (d 12); mul (d 15) (d 12) (d 10); mul (d 15) (d 13) (d 8); mul (d 15) (d 14) (d 6); mul (d 15) (d 15) (d 4);
  mul (d 15) (d 16) (d 2); mul (d 16) (d 0) (d 0); mul (d 16) (d 1) (d 16); mul (d 16) (d 2) (d 15); mul (d 16) (d 3) (d 14);
  mul (d 16) (d 4) (d 13); mul (d 16) (d 5) (d 12); mul (d 16) (d 6) (d 11); mul (d 16) (d 7) (d 10); mul (d 16) (d 8) (d 9);
  mul (d 16) (d 9) (d 8); mul (d 16) (d 10) (d 7); mul (d 16) (d 11) (d 6); mul (d 16) (d 12) (d 5); mul (d 16) (d 13) (d 4);
  mul (d 16) (d 14) (d 3); mul (d 16) (d 15) (d 2); mul (d 16) (d 16) (d 1)

let rec simplify = function
  | Digit _ as digit -> digit
  | Node (name, a, b) -> (
    let term = Node (name, simplify a, simplify b) in
    try Hashtbl.find table term with Not_found -> term)

let rec build depth seed =
  if depth = 0 then Digit (seed mod 19)
  else Node ((if seed mod 3 = 0 then "mul" else "add"), build (depth - 1) (seed + 1), build (depth - 1) (2 * seed))

let rec weight = function Digit n -> n | Node (_, a, b) -> 1 + weight a + weight b

let run n = List.fold_left (fun total seed -> total + weight (simplify (build 8 seed))) 0 (List.init n succ)
