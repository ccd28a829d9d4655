(* An input is its name, a function that gives its next byte or -1, one that closes it, and three
   counters: the byte that has been looked at or -2, the bytes that have been taken, and the lines. *)

let make : string -> (unit -> int) -> (unit -> unit) -> in_channel =
 fun name next close -> Runtime.cast (name, next, close, [| -2; 0; 0 |])

(** Reads from a function, until that raises `End_of_file`. *)
let from_function : (unit -> char) -> in_channel =
 fun next ->
  make "unnamed function" (fun () -> try Char.code (next ()) with End_of_file -> -1) ignore

(** Reads from a string. *)
let from_string : string -> in_channel =
 fun text ->
  let taken = ref 0 in
  let next () =
    incr taken;
    if !taken > String.length text then -1 else Char.code text.[!taken - 1]
  in
  make "unnamed character string" next ignore

let named : string -> Stdlib.in_channel -> in_channel =
 fun name channel -> make name (fun () -> Runtime.read_byte channel) (fun () -> close_in channel)

(** Reads from a channel, at most one byte ahead. *)
let from_channel : Stdlib.in_channel -> in_channel =
 fun channel -> named "unnamed Stdlib input channel" channel

(** Reads from the console. *)
let stdin : in_channel = Runtime.kept (Runtime.scanned_input ()) (fun () -> named "-" stdin)

(** Reads from a file. *)
let open_in : string -> in_channel = fun name -> named name (open_in name)

(** The same as `open_in`. *)
let open_in_bin : string -> in_channel = Scanf.Scanning.open_in

(** The same as `open_in`. *)
let from_file : string -> in_channel = Scanf.Scanning.open_in

(** The same as `open_in`. *)
let from_file_bin : string -> in_channel = Scanf.Scanning.open_in

(** Closes its channel, if it has one. *)
let close_in : in_channel -> unit =
 fun input ->
  let _, _, close, _ = Runtime.scanner_parts input in
  close ()

(** The name of its file, or a description. *)
let name_of_input : in_channel -> string =
 fun input ->
  let name, _, _, _ = Runtime.scanner_parts input in
  name

(** Whether nothing is left. *)
let end_of_input : in_channel -> bool = fun input -> Runtime.peek input < 0

(** Whether nothing has been read. *)
let beginning_of_input : in_channel -> bool =
 fun input -> (Runtime.counters input).(1) = 0 && (Runtime.counters input).(0) = -2
