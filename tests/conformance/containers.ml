let () =
  let t = Hashtbl.create 4 in
  List.iteri (fun i word -> Hashtbl.add t word i) ["one"; "two"; "three"; "four"; "two"; "a longer key"];
  Hashtbl.replace t "one" 10;
  Hashtbl.iter (Printf.printf "%s=%d ") t;
  List.iter print_int (Hashtbl.find_all t "two");
  Hashtbl.remove t "two";
  let copy = Hashtbl.copy t in
  Hashtbl.filter_map_inplace (fun _ n -> if n > 2 then Some (-n) else None) t;
  Printf.printf " %d %d %b %b\n" (Hashtbl.find copy "two") (Hashtbl.length t) (Hashtbl.mem t "two") (Hashtbl.find_opt t "one" = Some (-10));
  let squares = Hashtbl.create 1 in
  for i = -50 to 50 do Hashtbl.replace squares (i, [float i]) (i * i) done;
  print_int (Hashtbl.fold (fun (i, _) n sum -> (sum * 31 + i + n) mod 1000003) squares 0);
  List.iter (Printf.printf " %d") [Hashtbl.hash 1; Hashtbl.hash (-7); Hashtbl.hash "abcde"; Hashtbl.hash 1.5; Hashtbl.hash (Some [1; 2])];
  Hashtbl.reset squares;
  print_endline (try string_of_int (Hashtbl.find squares (0, [0.])) with Not_found -> " empty")

let () =
  let q = Queue.create () and s = Stack.create () in
  List.iter (fun n -> Queue.push n q; Stack.push n s) [1; 2; 3];
  print_int (Queue.pop q); Queue.add 4 q; Queue.iter print_int q; print_int (Queue.peek q + Queue.length q);
  print_int (Stack.pop s); Stack.iter print_int s; print_int (Stack.top s + Stack.length s);
  Queue.clear q; Stack.clear s;
  print_string (try string_of_int (Queue.take q) with Queue.Empty -> " no queue");
  print_endline (try string_of_int (Stack.pop s) with Stack.Empty -> " no stack")

let () =
  let half n = if n mod 2 = 0 then Some (n / 2) else None in
  List.iter (fun o -> Option.iter print_int o) [Option.bind (Some 8) half; Option.map succ (half 3); Option.join (Some (Some 1))];
  print_string (try Option.get None with Invalid_argument m -> m);
  let r = Result.bind (Ok 1) (fun n -> Error (n + 1)) |> Result.map succ |> Result.map_error pred in
  Printf.printf " %d %b %b\n" (Result.get_error r) (Result.is_ok r) (Result.to_option r = None)

let () =
  print_int (Random.int 1000);
  Random.init 42;
  Printf.printf " %d" (Random.int 1000);
  Printf.printf " %f" (Random.float 2.);
  Printf.printf " %d\n" (Random.State.bits (Random.State.make [| 1; 2 |]))

let () =
  let early = Queue.of_seq (List.to_seq [ 0; 1; 2 ]) and late = Queue.create () in
  ignore (Queue.pop early);
  List.iter (fun item -> Queue.add item late) [ 1; 2 ];
  let copy = Queue.copy late in
  Printf.printf "%b " (early = late);
  Queue.iter (fun item -> print_int item; if item < 3 then Queue.add (item + 2) late) late;
  Printf.printf " %d %d\n" (Queue.length late) (Queue.length copy)
