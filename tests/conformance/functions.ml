let add a b c = a + 10 * b + 100 * c
let compose f g x = f (g x)
let ( |>> ) f g = compose g f
let ( ~! ) n = n * 2
let choose flag = print_string "chosen "; if flag then ( + ) else ( * )
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)

let () =
  let partial = add 1 in
  let more = partial 2 in
  Printf.printf "%d %d %d\n" (more 3) (partial 4 5) (List.fold_left ( - ) 0 [1; 2]);
  Printf.printf "%d %d %d\n" ((succ |>> ( * ) 3) 1) (~! 4) (3 |> add 1 2 |> succ);
  Printf.printf "%d\n" (choose true 3 4);
  Printf.printf "%b %d\n" (even 1001) (succ @@ succ @@ 1);
  Printf.printf "%d\n" (Fun.id Fun.id add 1 2 3 + Fun.flip ( - ) 1 10)

let counter start =
  let count = ref start in
  let rec bump times = if times > 0 then (incr count; bump (times - 1)) in
  (bump, fun () -> !count)

let () =
  let bump, read = counter 5 and other, _ = counter 0 in
  bump 3; other 1;
  print_int (read ());
  let x = 1 in
  let x = x + 1 and y = x in
  let closures = List.init 3 (fun i -> fun () -> i + x + y) in
  List.iter (fun f -> print_int (f ())) closures;
  let rec down = let step = 2 in fun n -> if n <= 0 then "done" else down (n - step) in
  print_endline (down 7)

let rec rotate n a b c = if n = 0 then a ^ b ^ c else rotate (n - 1) b c a
let rec fold_k f list k = match list with [] -> k 0 | x :: rest -> fold_k f rest (fun sum -> k (f x sum))
let () = print_endline (rotate 4 "a" "b" "c" ^ string_of_int (fold_k ( + ) (List.init 1000 Fun.id) Fun.id))

type stream = { head : int; tail : unit -> stream }
let rec ones = { head = 1; tail = fun () -> ones }
let () = print_int ((ones.tail ()).tail ()).head; print_newline ()

let twice_over name = (max name (print_string "<"; name), min (print_string "<"; name) name)
let () = match twice_over (String.make 2 'z') with first, second -> print_endline (first ^ second)
