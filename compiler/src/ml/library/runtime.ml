(* What several modules share. *)

(* The numbers of the references that `Runtime.state` keeps. *)
let open_outputs : unit -> out_channel list option ref = fun () -> Runtime.state 0

let scanned_input : unit -> Scanf.Scanning.in_channel option ref = fun () -> Runtime.state 1

let exception_printers : unit -> (exn -> string option) list option ref = fun () -> Runtime.state 2

let argument_array : unit -> string array option ref = fun () -> Runtime.state 3

let interactive_flag : unit -> bool ref option ref = fun () -> Runtime.state 4

let exit_actions : unit -> (unit -> unit) list option ref = fun () -> Runtime.state 5

let backtrace_flag : unit -> bool option ref = fun () -> Runtime.state 6

let formatters : unit -> 'formatters option ref = fun () -> Runtime.state 7

(* A program that uses `at_exit` ends with a call of this. *)
let rec finish : unit -> unit =
 fun () ->
  match !(exit_actions ()) with
  | Some (action :: others) ->
    exit_actions () := Some others;
    action ();
    finish ()
  | _ -> ()

(* What the reference holds, which is made when it is first needed. *)
let kept : 'a option ref -> (unit -> 'a) -> 'a =
 fun cell make ->
  match !cell with
  | Some value -> value
  | None ->
    let value = make () in
    cell := Some value;
    value

let check_range : string -> int -> int -> int -> unit =
 fun complaint start length size ->
  if start < 0 || length < 0 || start > size - length then invalid_arg complaint

(* The items at each index, for as long as that is below the length. *)
let indexed : (unit -> int) -> (int -> 'a) -> 'a Seq.t =
 fun length item ->
  Seq.unfold (fun index -> if index < length () then Some (item index, index + 1) else None) 0

(* The low bits of a number, with the highest of them as the sign. *)
let signed : int -> int -> int = fun bits number -> (number lsl (64 - bits)) asr (64 - bits)

(* So many bytes of a string as an unsigned number, with the high byte first if the flag says so. *)
let unpack : int -> bool -> string -> int -> int =
 fun count is_big text start ->
  check_range "index out of bounds" start count (String.length text);
  let number = ref 0 in
  for offset = 0 to count - 1 do
    number := (!number lsl 8) lor Char.code text.[start + if is_big then offset else count - 1 - offset]
  done;
  !number

let pack : int -> bool -> int -> string =
 fun count is_big number ->
  String.init count (fun offset -> Char.unsafe_chr (number lsr (8 * if is_big then count - 1 - offset else offset)))

(* The parts of an input of `Scanf`, which `scanning.ml` describes. *)
let scanner_parts : Scanf.Scanning.in_channel -> string * (unit -> int) * (unit -> unit) * int array =
 fun input -> Runtime.cast input

let counters : Scanf.Scanning.in_channel -> int array =
 fun input ->
  let _, _, _, counters = scanner_parts input in
  counters

(* Its next byte, or -1 at its end. *)
let peek : Scanf.Scanning.in_channel -> int =
 fun input ->
  let _, next, _, counters = scanner_parts input in
  if counters.(0) = -2 then counters.(0) <- next ();
  counters.(0)
