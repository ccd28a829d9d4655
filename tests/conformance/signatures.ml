module type STACK = sig
  type 'a t
  exception Empty of string
  val empty : 'a t
  val push : 'a -> 'a t -> 'a t
  val pop : 'a t -> 'a * 'a t
end

module Stack : STACK = struct
  type 'a t = 'a list
  exception Empty of string
  let empty = []
  let push item stack = item :: stack
  let hidden = "pop"
  let pop = function [] -> raise (Empty hidden) | top :: rest -> (top, rest)
end

module Even : sig
  type t = private int
  type shape = private Dot | Line of { length : int }
  val double : int -> t
  val line : int -> shape
end = struct
  type t = int
  type shape = Dot | Line of { length : int }
  let double n = 2 * n
  let line length = if length = 0 then Dot else Line { length }
end

module type SHOWN = sig
  type t
  val show : t -> string
end

module type COUNTED = sig
  include SHOWN with type t := int
  module Inner : SHOWN
  val inner : Inner.t
  val ( +! ) : int -> int -> int
end

module Counted : COUNTED with type Inner.t = bool = struct
  let show = string_of_int
  module Inner = struct
    type t = bool
    let show = string_of_bool
  end
  let inner = true
  let ( +! ) = ( + )
end

module Colour = struct
  type t = Red | Mixed of t * t
  type point = { x : int; mutable y : int }
  exception Faded
end

module Same : module type of Colour = Colour
module Lengths : sig val length : string -> int val ( && ) : bool -> bool -> bool end = struct
  include String
  include Stdlib
end

type colour = Colour.t = Red | Mixed of colour * colour
exception Gone = Colour.Faded

let rec count = function Red -> 1 | Mixed (a, b) -> count a + count b
let top = fst (Stack.pop (Stack.push 1 Stack.empty))
let evens = ([ Even.double 1; Even.double 2 ] :> int list)

let () =
  (try ignore (Stack.pop Stack.empty) with Stack.Empty why -> print_endline why);
  print_endline (String.concat " " (List.map string_of_int (top :: (Even.double 4 :> int) :: evens)));
  (match Even.line 3 with Dot -> () | Line { length } -> print_endline (Counted.show length));
  print_endline (Counted.Inner.show (Counted.inner && false) ^ Counted.(show (1 +! 2)));
  print_int (count (Colour.Mixed (Red, Mixed (Red, Red))));
  (try raise Same.Faded with Gone -> print_endline " gone");
  print_int (Lengths.length "four");
  ignore (Lengths.( && ) false (print_endline " strict"; true))
