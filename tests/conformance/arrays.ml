let show a = Array.iter (Printf.printf "%d ") a; print_newline ()
let fails f = try show (f ()) with Invalid_argument m -> print_endline m

let () =
  let a = Array.init 6 (fun i -> i * i) in
  show (Array.concat [Array.sub a 1 2; Array.map succ a; Array.mapi ( - ) a; Array.map2 ( + ) a a; Array.append [| 7 |] [||]]);
  let b = Array.copy a in
  Array.blit b 0 b 2 3; show b;
  Array.blit b 2 b 1 4; show b;
  Array.fill b 4 2 (-1); Array.sort compare b; show b;
  show (Array.of_list [Array.length a; Array.fold_left ( - ) 0 a; Array.fold_right ( - ) a 0; List.length (Array.to_list a)]);
  Printf.printf "%b %b %b %b %b\n" (Array.mem 4 a) (Array.exists (( < ) 30) a) (Array.for_all (( <= ) 0) a) (a = Array.copy a) ([| 9 |] < [| 1; 1 |]);
  Array.iteri (fun i x -> if i > 3 then print_int x) a;
  List.iter fails [(fun () -> Array.make (-1) 0); (fun () -> Array.sub a 4 3); (fun () -> a.(6) <- 0; a); (fun () -> [| a.(-1) |])]

let fresh () = [| 1; 2; 3; 4; 5; 6; 7; 8; 9; 10; 11; 12; 13; 14; 15; 16; 17 |]
let () = (fresh ()).(0) <- 99; show (fresh ())
