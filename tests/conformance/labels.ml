let sub ~left ~right = left - right
let greet ?(word = "Hello") ?mark name = word ^ ", " ^ name ^ (match mark with Some mark -> mark | None -> "")
let rec count ?(step = 1) ~from:first last = if first > last then [] else first :: count ~step ~from:(first + step) last
let scale ~(by : float) ?offset:(shift : float = by *. 2.) x = (x *. by) +. shift
let swap ~pair:(a, b) = (b, a)
let unknown f = f ~a:1 ~b:"two" 3.
let forward ?word name = greet ?word name
let typed : first:int -> ?second:int -> unit -> int = fun ~first ?(second = 10) () -> first * second
let ints list = print_endline (String.concat " " (List.map string_of_int list))

let () =
  ints [ sub ~left:5 ~right:3; sub ~right:5 ~left:3; sub 7 1 ];
  let left = 10 and right = 4 in
  let minus_four = sub ~right in
  ints [ minus_four ~left; (sub ~left) ~right:1; sub ~right:(-1) ~left ];
  print_endline (greet "you");
  print_endline (greet ~mark:"!" "you" ~word:"Bye");
  print_endline (greet ?mark:(Some "?") ?word:None "you");
  print_endline (forward "me" ^ forward ~word:" Hi" "me");
  ints (count ~from:1 4 @ count 9 ~step:3 ~from:1);
  Printf.printf "%.1f %.1f\n" (scale ~by:2. 1.) (scale 1. ~offset:0.5 ~by:2.);
  print_endline (fst (swap ~pair:(1, "swapped")));
  unknown (fun ~a ~b c -> Printf.printf "%d %s %.0f\n" a b c);
  ints [ typed ~first:2 (); typed () ~first:2 ~second:3 ];
  List.iter print_endline (List.map greet [ "a"; "b" ]);
  print_endline ("piped" |> greet);
  print_endline (greet ~word:"Yo" @@ "applied");
  ints (3 |> count ~from:2);
  let calls = ref 0 in
  let lazily ?(n = incr calls; !calls) () = n in
  let first = lazily () in
  let second = lazily ~n:9 () in
  ints [ first; second; lazily () ];
  let twice ~x ~x:y = x - y in
  ints [ twice ~x:5 ~x:2 ];
  let holder = Some (sub ~right:1) in
  match holder with Some f -> ints [ f ~left:3 ] | None -> ()
