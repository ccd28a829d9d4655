module Stack_of = struct
  type 'a t = Empty | Push of 'a * 'a t
  exception Underflow
  let empty = Empty
  let push x s = Push (x, s)
  let top = function Empty -> raise Underflow | Push (x, _) -> x

  module Stats = struct
    type summary = { depth : int }
    let rec summarize = function Empty -> { depth = 0 } | Push (_, s) -> { depth = (summarize s).depth + 1 }
    let ( +% ) a b = (a + b) mod 10
  end
end

module S = Stack_of
module Longer = struct include List let second l = hd (tl l) end

let stack : int S.t = S.(push 1 (push 2 empty))

let () =
  print_int (S.top stack);
  print_int (S.Stats.summarize stack).S.Stats.depth;
  print_int (let open S.Stats in 7 +% 8);
  print_int (S.Stats.( +% ) 9 9);
  print_int (try S.top S.Empty with Stack_of.Underflow -> 0);
  print_int (match stack with S.Push (_, S.Push (n, _)) -> n | _ -> 0);
  print_int (Longer.second (Longer.rev [1; 2; 3]));
  print_int (Stdlib.List.length List.[length []; 1])

let top = "shadowed"
open Stack_of
open Printf

let scaled factor =
  let module Local = struct let twice = 2 * factor let apply x = x * twice end in
  Local.apply 5

let () = printf " %d %d\n" (top stack) (scaled 3)
