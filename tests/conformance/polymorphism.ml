type 'a nested = Flat of 'a | Deeper of ('a * 'a) nested
type mapper = { apply : 'a. 'a list -> 'a list; mutable size : 'a 'b. 'a list -> 'b -> int }

let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Deeper inner -> 1 + depth inner

let rec leaves : type a. (a -> int) -> a nested -> int =
 fun weigh -> function Flat (item : a) -> weigh item | Deeper inner -> leaves (fun (a, b) -> weigh a + weigh b) inner

let first_where (type item) test (items : item list) =
  let exception Found of item in
  try List.iter (fun item -> if test item then raise (Found item)) items; None with Found item -> Some item

let swap = fun (type a b) ((a, b) : a * b) -> (b, a)
let both { apply; _ } = (apply [ 1; 2 ], apply [ "a"; "b" ])
let reverser = { apply = List.rev; size = (fun list _ -> List.length list) }

let () =
  let value = Deeper (Deeper (Flat ((1, 2), (3, 4)))) in
  Printf.printf "%d %d\n" (depth value) (leaves Fun.id value);
  print_endline (Option.get (first_where (fun text -> text > "a") [ "a"; "b" ]));
  print_int (Option.get (first_where (fun n -> n > 1) [ 1; 2 ]) + fst (swap ("x", 3)));
  let numbers, words = both reverser in
  Printf.printf " %d %s\n" (List.hd numbers) (List.hd words);
  reverser.size <- (fun _ _ -> 7);
  print_int (reverser.size [ 'c' ] () + List.hd (reverser.apply [ 1; 5 ]));
  print_newline ()
