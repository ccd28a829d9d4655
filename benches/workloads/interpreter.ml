type expr =
  | Number of int
  | Input
  | Add of expr * expr
  | Multiply of expr * expr
  | IfEven of expr * expr * expr

let rec build depth =
  if depth = 0 then Input
  else
    match depth mod 3 with
    | 0 -> Add (build (depth - 1), Multiply (Number depth, build (depth - 1)))
    | 1 -> Multiply (build (depth - 1), Add (build (depth - 1), Number 1))
    | _ -> IfEven (build (depth - 1), Number depth, build (depth - 1))

let rec eval input = function
  | Number n -> n
  | Input -> input
  | Add (a, b) -> eval input a + eval input b
  | Multiply (a, b) -> eval input a * eval input b mod 1009
  | IfEven (test, a, b) -> if eval input test mod 2 = 0 then eval input a else eval input b

let run n =
  let program = build 9 and total = ref 0 in
  for input = 1 to n do
    total := !total + eval input program
  done;
  !total
