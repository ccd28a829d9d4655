type 'a stream = Next of 'a * 'a stream Lazy.t

let rec from n = Next (n, lazy (from (n + 1)))
let rec take count (Next (first, rest)) = if count = 0 then [] else first :: take (count - 1) (Lazy.force rest)
let rec ones = Next (1, lazy ones)
let rec itself : int Lazy.t = lazy (Lazy.force itself + 1)
let ints list = print_endline (String.concat " " (List.map string_of_int list))
let second (Next (_, lazy (Next (item, _)))) = item
let nothing = lazy []

let () =
  ints (second (from 7) :: take 3 (from 1) @ take 2 ones);
  let noisy = lazy (print_string "once "; 4) in
  Printf.printf "%b " (Lazy.is_val noisy);
  (match noisy with lazy _ -> ());
  ints [ Lazy.force noisy; Lazy.force (Lazy.map succ noisy); Lazy.force (Lazy.from_val 1) ];
  (try ignore (Lazy.force itself) with Lazy.Undefined -> print_endline "undefined");
  let failing = lazy (print_string "tried "; failwith "no") in
  for _ = 1 to 2 do try Lazy.force failing with Failure why -> print_endline why done;
  let count limit = Seq.unfold (fun n -> if n > limit then None else Some (n, n + 1)) 1 in
  count 6 |> Seq.filter (fun n -> n mod 2 = 0) |> Seq.flat_map count |> Seq.filter_map (fun n -> if n > 1 then Some (n * n) else None)
  |> Seq.cons 0 |> List.of_seq |> ints;
  ints [ Seq.fold_left ( + ) 0 (Seq.filter (fun n -> n = 50_000) (count 50_000)) ];
  print_endline (String.of_seq (Seq.map Char.uppercase_ascii (String.to_seq "seq")));
  let queue = Queue.of_seq (Array.to_seq [| 1; 2 |]) and stack = Stack.of_seq (count 3) in
  Queue.transfer (Queue.copy queue) queue;
  ints (List.of_seq (Seq.append (Queue.to_seq queue) (Stack.to_seq (Stack.copy stack))));
  let small, large = List.partition_map (fun n -> if n < 2 then Either.Left n else Right (n * 10)) [ 1; 2; 3 ] in
  ints (small @ large @ [ Either.fold ~left:String.length ~right:succ (Either.left "abc") ]);
  ints [ Option.value None ~default:3; Some 1 |> Option.fold ~none:0 ~some:succ; Result.value (Error ()) ~default:8 ];
  try Fun.protect ~finally:(fun () -> print_string "finally ") (fun () -> raise Exit) with Exit -> print_endline "raised"
