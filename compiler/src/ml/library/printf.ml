(** As `fprintf`, but prints nothing. *)
let ifprintf : 'b -> ('a, 'b, 'c, unit) format4 -> 'a =
 fun target format -> Printf.ikfprintf ignore target format

(** As `bprintf`, but appends nothing. *)
let ibprintf : Buffer.t -> ('a, Buffer.t, unit) format -> 'a = Printf.ifprintf

(** As `kbprintf`, but appends nothing. *)
let ikbprintf : (Buffer.t -> 'd) -> Buffer.t -> ('a, Buffer.t, unit, 'd) format4 -> 'a =
  Printf.ikfprintf
