(* Arithmetic, read by parser combinators. *)
type 'a parser = string -> int -> ('a * int) option

let return value : 'a parser = fun _ at -> Some (value, at)

let ( >>= ) (first : 'a parser) (next : 'a -> 'b parser) : 'b parser =
 fun text at -> match first text at with None -> None | Some (value, at) -> next value text at

let ( <|> ) (first : 'a parser) (second : 'a parser) : 'a parser =
 fun text at -> match first text at with None -> second text at | found -> found

let satisfy test : char parser =
 fun text at -> if at < String.length text && test text.[at] then Some (text.[at], at + 1) else None

let symbol wanted = satisfy (fun c -> c = wanted)
let map change parser = parser >>= fun value -> return (change value)
let rec many parser = some parser <|> return []
and some parser = parser >>= fun first -> many parser >>= fun rest -> return (first :: rest)

let digit = map (fun c -> Char.code c - 48) (satisfy (fun c -> c >= '0' && c <= '9'))
let number = map (List.fold_left (fun total digit -> 10 * total + digit) 0) (some digit)

let chain operand operator =
  let rec after left = (operator >>= fun apply -> operand >>= fun right -> after (apply left right)) <|> return left in
  operand >>= after

let plus = symbol '+' >>= fun _ -> return (fun a b -> (a + b) mod 10007)
let times = symbol '*' >>= fun _ -> return (fun a b -> a * b mod 10007)

let rec sum text at = chain product plus text at
and product text at = chain atom times text at
and atom text at =
  (number <|> (symbol '(' >>= fun _ -> sum >>= fun value -> symbol ')' >>= fun _ -> return value)) text at

let rec formula depth =
  if depth = 0 then "417" else "(" ^ formula (depth - 1) ^ "+23*" ^ formula (depth - 1) ^ ")*" ^ string_of_int depth

let run n =
  let text = formula 8 and total = ref 0 in
  for _ = 1 to n do
    match sum text 0 with Some (value, length) -> total := !total + value + length | None -> failwith "syntax"
  done;
  !total
