(** The program's name, and its arguments. *)
let argv : string array =
  Runtime.kept (Runtime.argument_array ()) (fun () -> Array.of_list (Runtime.arguments ()))

(** The program's name. *)
let executable_name : string = match Runtime.arguments () with name :: _ -> name | [] -> ""

(** An environment variable. Raises `Not_found`. *)
let getenv : string -> string =
 fun name -> match Sys.getenv_opt name with Some value -> value | None -> raise Not_found

(** Holds `false`, in the REPL too. *)
let interactive : bool ref = Runtime.kept (Runtime.interactive_flag ()) (fun () -> ref false)

(** `Other "microcaml"`. *)
let backend_type : backend_type = Other "microcaml"

(** The version of OCaml that the library follows. *)
let ocaml_version : string = "4.13.1"

(** Whether `os_type` is `Unix`. *)
let unix : bool = Sys.os_type = "Unix"

(** Whether `os_type` is `Win32`. *)
let win32 : bool = Sys.os_type = "Win32"

(** `false`. *)
let cygwin : bool = false

(** 64. *)
let word_size : int = 64

(** 64, where OCaml has 63. *)
let int_size : int = 64

(** OCaml's figure. The memory runs out long before. *)
let max_string_length : int = 144115188075855863

(** Likewise. *)
let max_array_length : int = 18014398509481983

(** Likewise. *)
let max_floatarray_length : int = Sys.max_array_length
