(* Definitions other than functions in a let rec. *)
let rec next = ref start and start () = 1
let rec run n = if n = 0 then 0 else table.(0) (n - 1) and table = [| run |]
let rec odd = 1 :: even and even = 2 :: odd
let () = Printf.printf "%d %d %d\n" (!next ()) (run 3) (List.nth odd 101)

type node = { value : int; mutable after : node; before : node }
type machine = State of string * (char -> machine)

let ring n =
  let rec a = { value = n; after = b; before = b } and b = { value = n + 1; after = a; before = a } in
  a.after.after.after <- a;
  Printf.printf "%d %d %b\n" a.after.value b.before.value (a.before == b)

let late k =
  let rec steps = [| double; triple |]
  and double = let by = k * 2 in fun n -> if n > 50 then n else steps.(1) (n * by)
  and triple = Fun.id (fun n -> n * 3)
  and sizes = size :: [] and size = String.length "four" in
  Printf.printf "%d %b %d\n" (steps.(0) 1) (steps.(0) == double) (List.hd sizes)

let () =
  ring 1;
  late 5;
  let rec on = State ("on", fun _ -> off) and off = State ("off", function 'x' -> off | _ -> on) in
  let step (State (_, f)) c = f c in
  let (State (name, _)) = List.fold_left step on ['a'; 'x'; 'b'] in
  print_endline name
