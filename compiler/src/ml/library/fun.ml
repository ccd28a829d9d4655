(** Runs the work and then `finally`, even if the work raises. An exception of `finally` becomes
    `Finally_raised`. *)
let protect : finally:(unit -> unit) -> (unit -> 'a) -> 'a =
 fun ~finally work ->
  let finish () = try finally () with problem -> raise (Finally_raised problem) in
  match work () with
  | result ->
    finish ();
    result
  | exception problem ->
    finish ();
    raise problem
