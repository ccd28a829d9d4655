(** The place of this name, as `File "f", line 1, characters 2-9`. *)
external __LOC__ : string

(** The name of this file. *)
external __FILE__ : string

(** The number of this line. *)
external __LINE__ : int

(** The name of this file as a module. *)
external __MODULE__ : string

(** That, and the name of the function that this is in. *)
external __FUNCTION__ : string

(** The file, the line and the two columns of this name. *)
external __POS__ : string * int * int * int

(** `__LOC__` of this call, with its argument. *)
external __LOC_OF__ : 'a -> string * 'a

(** `__LINE__` of this call, with its argument. *)
external __LINE_OF__ : 'a -> int * 'a

(** `__POS__` of this call, with its argument. *)
external __POS_OF__ : 'a -> (string * int * int * int) * 'a

(** The same as `Float.frexp`. *)
let frexp : float -> float * int = Float.frexp

(** The same as `Float.classify_float`. *)
let classify_float : float -> fpclass = Float.classify_float

(** A format's text. *)
let string_of_format : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> string =
 fun format -> Runtime.cast format

(** Makes a literal a format. *)
let format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = Fun.id

(** Has a function run, before any earlier one, at `exit` or when the top level of the script or the
    phrase ends. *)
let at_exit : (unit -> unit) -> unit =
 fun action ->
  let actions = Runtime.exit_actions () in
  actions := Some (action :: Option.value !actions ~default:[])

(** Ends the script, not the process. The command line exits with this code. *)
let exit : int -> 'a =
 fun code ->
  Runtime.finish ();
  Runtime.exit code
