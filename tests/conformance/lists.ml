let show l = print_endline (String.concat ";" (List.map string_of_int l))
let fails f = try ignore (f ()) with Failure m | Invalid_argument m -> print_endline m | Not_found -> print_endline "Not_found"
let l = [3; 1; 4; 1; 5]
let even n = n mod 2 = 0
let of_bools = List.map (fun b -> if b then 1 else 0)
let of_options = List.map (function Some n -> n | None -> -1)

let () =
  let open List in
  show [length l; hd l; nth l 2; fold_left ( - ) 0 l; fold_right ( - ) l 0; find even l; compare_lengths l []; compare_length_with l 5];
  show (tl l @ rev l @ rev_append l [0] @ concat [[1]; []; [2; 3]] @ cons 9 []);
  show (map succ l @ mapi ( * ) l @ rev_map succ l @ init 3 (fun i -> i * i) @ concat_map (fun n -> [n; n]) [1; 2]);
  show (filter even l @ filteri (fun i _ -> even i) l @ filter_map (fun n -> if n > 3 then Some (-n) else None) l);
  show (let evens, odds = partition even l in evens @ odds);
  show (sort Stdlib.compare l @ sort_uniq Stdlib.compare l @ merge Stdlib.compare [1; 4] [2; 3; 9]);
  show (map snd (stable_sort (fun (a, _) (b, _) -> a - b) [(2, 1); (1, 2); (2, 3); (1, 4)]));
  show (of_bools [mem 4 l; memq 9 l; exists even l; for_all even l; for_all2 ( <= ) l l; exists2 ( < ) l l; equal ( = ) l l; mem_assoc 1 [(1, 2)]]);
  show (of_options [nth_opt l 9; find_opt even l; find_map (fun n -> if n > 4 then Some 0 else None) l; assoc_opt 2 [(2, 7)]]);
  show (map2 ( + ) l l @ rev_map2 ( * ) l l @ [fold_left2 (fun s a b -> s + a * b) 0 l l; fold_right2 (fun a b s -> a - b - s) l l 1]);
  show (let a, b = split (remove_assoc 1 (combine l (rev l))) in a @ b);
  show (let total, sums = fold_left_map (fun s n -> (s + n, s)) 0 l in total :: sums);
  iteri (fun i n -> print_int (i + n)) l;
  iter2 (fun a b -> print_int (a * b)) l l;
  print_int (compare Stdlib.compare l [3; 2]);
  print_newline ();
  iter fails [(fun () -> hd []); (fun () -> length (tl [])); (fun () -> nth l 5); (fun () -> nth l (-1)); (fun () -> find even [1])];
  iter fails [(fun () -> length (combine l [])); (fun () -> length (map2 ( + ) [] l)); (fun () -> length (init (-1) succ))]

let () = show (List.map fst [(1, "a"); (2, "b"); (3, ""); (4, ""); (5, ""); (6, ""); (7, ""); (8, ""); (9, ""); (10, ""); (11, ""); (12, ""); (13, ""); (14, ""); (15, ""); (16, ""); (17, "")])
let () = show [1; 2; 3; 4; 5; 6; 7; 8; 9; 10; 11; 12; 13; 14; 15; 16; List.length l]
