let printers : unit -> (exn -> string option) list =
 fun () -> Option.value !(Runtime.exception_printers ()) ~default:[]

(** Lets a function describe the exceptions that it knows, before any earlier one. *)
let register_printer : (exn -> string option) -> unit =
 fun printer -> Runtime.exception_printers () := Some (printer :: printers ())

(** What the first such function says. *)
let use_printers : exn -> string option =
 fun problem -> List.find_map (fun printer -> try printer problem with _ -> None) (printers ())

(** The exception's name, with those arguments that are numbers or strings. *)
let rec to_string_default : exn -> string =
 fun problem ->
  let at (file, line, column) width =
    Printf.sprintf "File \"%s\", line %d, characters %d-%d: %s" file line column (column + width)
  in
  match problem with
  | Out_of_memory -> "Out of memory"
  | Stack_overflow -> "Stack overflow"
  | Match_failure place -> at place 5 "Pattern matching failed"
  | Assert_failure place -> at place 6 "Assertion failed"
  | Fun.Finally_raised cause -> "Fun.Finally_raised: " ^ to_string_default cause
  | _ -> Runtime.describe problem

(** What `use_printers` says, or else `to_string_default`. *)
let to_string : exn -> string =
 fun problem ->
  match Printexc.use_printers problem with Some text -> text | None -> Printexc.to_string_default problem

(** Applies a function. If it raises, says so on the error output, and raises that again. *)
let print : ('a -> 'b) -> 'a -> 'b =
 fun work argument ->
  try work argument
  with problem ->
    prerr_endline ("Uncaught exception: " ^ Printexc.to_string problem);
    raise problem

(** The same, but then exits with code 2. *)
let catch : ('a -> 'b) -> 'a -> 'b =
 fun work argument -> try Printexc.print work argument with _ -> exit 2

(** Sets the flag that `backtrace_status` reads. A trace always goes to the host, never to the script. *)
let record_backtrace : bool -> unit = fun flag -> Runtime.backtrace_flag () := Some flag

(** That flag. *)
let backtrace_status : unit -> bool = fun () -> !(Runtime.backtrace_flag ()) = Some true

(** Empty, for that reason. *)
let get_backtrace : unit -> string = fun () -> ""

(** Prints `get_backtrace ()`. *)
let print_backtrace : out_channel -> unit = fun channel -> output_string channel (Printexc.get_backtrace ())
