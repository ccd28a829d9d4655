[@@@warning "-32"]

type never = |
type colour = Red [@first] | Green [@@unused [ 1; 2 ]]

let[@inline] double x = (x * 2 [@note "twice"]) [@@inline]
let ( => ) a b = (not a) || b
let ( let* ) = Option.bind
let ( let+ ) option f = Option.map f option
let ( and+ ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let ( .%() ) table key = Hashtbl.find table key
let ( .%()<- ) table key value = Hashtbl.replace table key value
let widen = function ([] : _ list) as empty -> empty | _ -> []
let show = function Some n -> print_endline (string_of_int n) | None -> print_endline "none"

let () =
  print_endline (string_of_bool (false => true));
  show (let* x = Some 1 in let* y = Some (double x) in Some (x + y));
  show (let* x = None in Some (x + 1));
  show (let+ a = Some 1 and+ b, c = Some (2, 3) and+ d = Some 4 in a + b + c + d);
  let x = Some 5 in
  show (let+ x in x * x);
  let table = Hashtbl.create 1 in
  table.%("a") <- 7;
  show (Some (table.%("a") + List.length ("a" :: widen [ 1 ])))

module Corner = struct
  type side = Left | Right of int
  type t = { across : int; side : side }
  exception Turned
end

let () =
  let describe = function
    | Corner.{ across; side = Left } -> across
    | Corner.({ side = Right n; _ } as whole) -> n + whole.Corner.across
  in
  let first = function (::) (head, _) -> head | [] -> 0 in
  let two :> int = match raise Corner.Turned with Corner.[ Left ] -> 1 | _ -> 0 | exception Corner.(Turned) -> 2 in
  Printf.printf "%d %d %d\n" (describe Corner.{ across = 1; side = Right 2 }) (first ((::) (4, []))) two
