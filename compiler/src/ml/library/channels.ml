(** Prints bytes. *)
let print_bytes : bytes -> unit = fun bytes -> print_string (Bytes.to_string bytes)

(** Prints bytes on the error output. *)
let prerr_bytes : bytes -> unit = fun bytes -> prerr_string (Bytes.to_string bytes)

(** Prints a byte on the error output. *)
let prerr_char : char -> unit = fun byte -> output_char stderr byte

(** Prints a float on the error output. *)
let prerr_float : float -> unit = fun number -> prerr_string (string_of_float number)

(** Reads a line that may hold a number. *)
let read_float_opt : unit -> float option = fun () -> float_of_string_opt (read_line ())

let bits_of : open_flag list -> int =
 fun flags -> List.fold_left (fun bits flag -> bits lor (1 lsl Runtime.cast flag)) 0 flags

let outputs : unit -> out_channel list =
 fun () -> Option.value !(Runtime.open_outputs ()) ~default:[]

(** `open_out_gen flags permissions name`. Like all that use files, raises `Sys_error`. *)
let open_out_gen : open_flag list -> int -> string -> out_channel =
 fun flags permissions name ->
  let channel = Runtime.open_file false (bits_of flags) permissions name in
  Runtime.open_outputs () := Some (channel :: outputs ());
  channel

(** Creates or empties a file, to write to. It is closed with the script at the latest. *)
let open_out : string -> out_channel =
 fun name -> open_out_gen [ Open_wronly; Open_creat; Open_trunc ] 0o666 name

(** The same, since no channel translates line ends. *)
let open_out_bin : string -> out_channel = open_out

(** `open_in_gen flags permissions name`. *)
let open_in_gen : open_flag list -> int -> string -> in_channel =
 fun flags permissions name -> Runtime.open_file true (bits_of flags) permissions name

(** Opens a file, to read from. *)
let open_in : string -> in_channel = fun name -> open_in_gen [ Open_rdonly ] 0 name

(** The same, since no channel translates line ends. *)
let open_in_bin : string -> in_channel = open_in

(** Has no effect, for that reason. *)
let set_binary_mode_out : out_channel -> bool -> unit = fun _ _ -> ()

(** Has no effect, for that reason. *)
let set_binary_mode_in : in_channel -> bool -> unit = fun _ _ -> ()

(** Flushes the console and every open file. *)
let flush_all : unit -> unit =
 fun () ->
  List.iter (fun channel -> try flush channel with Sys_error _ -> ()) (stdout :: stderr :: outputs ())

let release : out_channel -> unit =
 fun channel ->
  Runtime.close channel;
  Runtime.open_outputs () := Some (List.filter (fun other -> other != channel) (outputs ()))

(** Flushes and closes it. The console's channels stay open. *)
let close_out : out_channel -> unit =
 fun channel ->
  flush channel;
  release channel

(** The same, and raises nothing. *)
let close_out_noerr : out_channel -> unit =
 fun channel -> try close_out channel with Sys_error _ -> release channel

(** Closes it. *)
let close_in : in_channel -> unit = Runtime.close

(** The same. *)
let close_in_noerr : in_channel -> unit = Runtime.close

(** `output_substring channel s start length`. *)
let output_substring : out_channel -> string -> int -> int -> unit =
 fun channel text start length ->
  Runtime.check_range "output_substring" start length (String.length text);
  output_string channel (String.sub text start length)

(** `output channel b start length`. *)
let output : out_channel -> bytes -> int -> int -> unit =
 fun channel bytes start length ->
  Runtime.check_range "output" start length (Bytes.length bytes);
  output_string channel (Bytes.sub_string bytes start length)

(** Writes bytes. *)
let output_bytes : out_channel -> bytes -> unit =
 fun channel bytes -> output_string channel (Bytes.to_string bytes)

(** Writes a number's low byte. *)
let output_byte : out_channel -> int -> unit =
 fun channel number -> output_char channel (Char.unsafe_chr number)

(** Writes its four low bytes, the highest first. *)
let output_binary_int : out_channel -> int -> unit =
 fun channel number -> output_string channel (Runtime.pack 4 true number)

(** Reads a byte, as a number. Raises `End_of_file`. *)
let input_byte : in_channel -> int =
 fun channel ->
  let byte = Runtime.read_byte channel in
  if byte < 0 then raise End_of_file else byte

(** Reads a byte. Raises `End_of_file`. *)
let input_char : in_channel -> char = Runtime.cast input_byte

(** `input channel b start most` reads some bytes, and says how many. That is 0 only at the end. *)
let input : in_channel -> bytes -> int -> int -> int =
 fun channel bytes start most ->
  Runtime.check_range "input" start most (Bytes.length bytes);
  let text = if most = 0 then "" else Runtime.read channel most in
  Bytes.blit_string text 0 bytes start (String.length text);
  String.length text

(** Reads just so many. Raises `End_of_file`. *)
let rec really_input : in_channel -> bytes -> int -> int -> unit =
 fun channel bytes start length ->
  Runtime.check_range "really_input" start length (Bytes.length bytes);
  if length > 0 then
    match input channel bytes start length with
    | 0 -> raise End_of_file
    | count -> really_input channel bytes (start + count) (length - count)

(** Reads a string of this length. Raises `End_of_file`. *)
let really_input_string : in_channel -> int -> string =
 fun channel length ->
  let bytes = Bytes.create length in
  really_input channel bytes 0 length;
  Bytes.to_string bytes

(** Reads what `output_binary_int` writes. *)
let input_binary_int : in_channel -> int =
 fun channel -> Runtime.signed 32 (Runtime.unpack 4 true (really_input_string channel 4) 0)

(** Moves to a position. *)
let seek_out : out_channel -> int -> unit = Runtime.seek

(** Moves to a position. *)
let seek_in : in_channel -> int -> unit = Runtime.seek

(** The position. *)
let pos_out : out_channel -> int = Runtime.position

(** The position. *)
let pos_in : in_channel -> int = Runtime.position

(** The length of the file. *)
let out_channel_length : out_channel -> int = Runtime.file_length

(** The length of the file. *)
let in_channel_length : in_channel -> int = Runtime.file_length
