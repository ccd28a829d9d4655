(** Pretty printing, by Oppen's algorithm. Formats have the directives `@[ @] @ @, @; @. @? @\n @<n> @@`.
    What waits in `std_formatter` is printed as `at_exit` would. *)
module Format : sig
  type formatter
  val std_formatter : formatter
  val err_formatter : formatter
  val str_formatter : formatter
  val stdbuf : Buffer.t
  val flush_str_formatter : unit -> string
  val formatter_of_buffer : Buffer.t -> formatter
  val formatter_of_out_channel : out_channel -> formatter
  val make_formatter : (string -> int -> int -> unit) -> (unit -> unit) -> formatter
  val fprintf : formatter -> ('a, formatter, unit) format -> 'a
  val printf : ('a, formatter, unit) format -> 'a
  val eprintf : ('a, formatter, unit) format -> 'a
  val sprintf : ('a, unit, string) format -> 'a
  val asprintf : ('a, formatter, unit, string) format4 -> 'a
  val dprintf : ('a, formatter, unit, formatter -> unit) format4 -> 'a
  val ifprintf : formatter -> ('a, formatter, unit) format -> 'a
  val kfprintf : (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b
  val ikfprintf : (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b
  val kdprintf : ((formatter -> unit) -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b
  val ksprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b
  val kasprintf : (string -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b
  val pp_print_text : formatter -> string -> unit
  val pp_print_list :
    ?pp_sep:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a list -> unit
  val pp_print_seq :
    ?pp_sep:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a Seq.t -> unit
  val pp_print_option :
    ?none:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a option -> unit
  val pp_print_result :
    ok:(formatter -> 'a -> unit) -> error:(formatter -> 'e -> unit) -> formatter -> ('a, 'e) result -> unit
  val pp_print_either :
    left:(formatter -> 'a -> unit) -> right:(formatter -> 'b -> unit) -> formatter -> ('a, 'b) Either.t -> unit
  val pp_print_custom_break :
    formatter -> fits:string * int * string -> breaks:string * int * string -> unit
  val pp_open_box : formatter -> int -> unit
  val pp_open_hbox : formatter -> unit -> unit
  val pp_open_vbox : formatter -> int -> unit
  val pp_open_hvbox : formatter -> int -> unit
  val pp_open_hovbox : formatter -> int -> unit
  val pp_close_box : formatter -> unit -> unit
  val pp_print_string : formatter -> string -> unit
  val pp_print_bytes : formatter -> bytes -> unit
  val pp_print_as : formatter -> int -> string -> unit
  val pp_print_int : formatter -> int -> unit
  val pp_print_float : formatter -> float -> unit
  val pp_print_char : formatter -> char -> unit
  val pp_print_bool : formatter -> bool -> unit
  val pp_print_space : formatter -> unit -> unit
  val pp_print_cut : formatter -> unit -> unit
  val pp_print_break : formatter -> int -> int -> unit
  val pp_force_newline : formatter -> unit -> unit
  val pp_print_if_newline : formatter -> unit -> unit
  val pp_print_flush : formatter -> unit -> unit
  val pp_print_newline : formatter -> unit -> unit
  val pp_set_margin : formatter -> int -> unit
  val pp_set_max_indent : formatter -> int -> unit
  val pp_set_max_boxes : formatter -> int -> unit
  val pp_set_ellipsis_text : formatter -> string -> unit
  val pp_set_geometry : formatter -> max_indent:int -> margin:int -> unit
  val pp_safe_set_geometry : formatter -> max_indent:int -> margin:int -> unit
  val pp_set_formatter_out_channel : formatter -> out_channel -> unit
  val pp_set_formatter_output_functions :
    formatter -> (string -> int -> int -> unit) -> (unit -> unit) -> unit
  val pp_get_margin : formatter -> unit -> int
  val pp_get_max_indent : formatter -> unit -> int
  val pp_get_max_boxes : formatter -> unit -> int
  val pp_over_max_boxes : formatter -> unit -> bool
  val pp_get_ellipsis_text : formatter -> unit -> string
  val pp_get_formatter_output_functions :
    formatter -> unit -> (string -> int -> int -> unit) * (unit -> unit)

  (* The same, on `std_formatter`. *)
  val open_box : int -> unit
  val open_hbox : unit -> unit
  val open_vbox : int -> unit
  val open_hvbox : int -> unit
  val open_hovbox : int -> unit
  val close_box : unit -> unit
  val print_string : string -> unit
  val print_bytes : bytes -> unit
  val print_as : int -> string -> unit
  val print_int : int -> unit
  val print_float : float -> unit
  val print_char : char -> unit
  val print_bool : bool -> unit
  val print_space : unit -> unit
  val print_cut : unit -> unit
  val print_break : int -> int -> unit
  val force_newline : unit -> unit
  val print_if_newline : unit -> unit
  val print_flush : unit -> unit
  val print_newline : unit -> unit
  val set_margin : int -> unit
  val set_max_indent : int -> unit
  val set_max_boxes : int -> unit
  val set_ellipsis_text : string -> unit
  val set_geometry : max_indent:int -> margin:int -> unit
  val safe_set_geometry : max_indent:int -> margin:int -> unit
  val set_formatter_out_channel : out_channel -> unit
  val set_formatter_output_functions : (string -> int -> int -> unit) -> (unit -> unit) -> unit
  val get_margin : unit -> int
  val get_max_indent : unit -> int
  val get_max_boxes : unit -> int
  val over_max_boxes : unit -> bool
  val get_ellipsis_text : unit -> string
  val get_formatter_output_functions : unit -> (string -> int -> int -> unit) * (unit -> unit)
end = struct
  (* `Fits` is what any box but a vertical one becomes once it is known to fit on its line. *)
  type style = Horizontal | Vertical | Consistent | Packing | Structural | Fits

  (* What a break prints before its spaces or its line end, how many spaces, and what after. *)
  type form = string * int * string

  type token = Text of string | Break of form * form | Open of style * int | Close | Newline | If_newline

  (* A token waits until it is known how much follows it: for a box all of it, and for a break all up
     to the next. Until then, `size` is minus what had been queued before it. *)
  type waiting = { token : token; length : int; mutable size : int }

  type formatter = {
    queue : waiting Queue.t;
    (* The boxes and breaks whose sizes are not known, with what had been queued after each. *)
    mutable unsized : (waiting * int) list;
    (* The boxes that are being printed, with the room that each has on a new line. *)
    mutable boxes : (style * int) list;
    mutable queued : int;
    mutable printed : int;
    mutable room : int;
    mutable indent : int;
    mutable is_line_empty : bool;
    mutable depth : int;
    mutable margin : int;
    mutable max_indent : int;
    mutable max_boxes : int;
    mutable ellipsis : string;
    mutable write : string -> int -> int -> unit;
    mutable send : unit -> unit;
  }

  let endless = 1_000_000_010
  let write out text = if text <> "" then out.write text 0 (String.length text)

  let text out size text =
    out.room <- out.room - size;
    write out text;
    out.is_line_empty <- false

  let beside out part = if part <> "" then text out (String.length part) part

  let new_line out (before, offset, after) width =
    beside out before;
    out.indent <- min out.max_indent (out.margin - width + offset);
    out.room <- out.margin - out.indent;
    out.is_line_empty <- true;
    write out ("\n" ^ String.make (max 0 out.indent) ' ');
    beside out after

  let same_line out (before, spaces, after) =
    beside out before;
    out.room <- out.room - spaces;
    write out (String.make (max 0 spaces) ' ');
    beside out after

  let take out =
    let next = Queue.take out.queue in
    out.printed <- out.printed + next.length;
    next

  let is_broken out style width size (before, offset, _) =
    let overflows = size + String.length before > out.room in
    match style with
    | Horizontal | Fits -> false
    | Vertical | Consistent -> true
    | Packing -> overflows
    | Structural -> (not out.is_line_empty) && (overflows || out.indent > out.margin - width + offset)

  let print out size token =
    match (token, out.boxes) with
    | Text own, _ -> text out size own
    | Open (style, indent), enclosing ->
      (match enclosing with
      | ((Horizontal | Fits), _) :: _ -> ()
      | (_, width) :: _ when out.margin - out.room > out.max_indent && width > out.room ->
        new_line out ("", 0, "") width
      | _ -> ());
      out.boxes <- ((if style = Vertical || size > out.room then style else Fits), out.room - indent) :: enclosing
    | Close, _ :: outer -> out.boxes <- outer
    | Newline, (_, width) :: _ -> new_line out ("", 0, "") width
    | If_newline, _ ->
      if out.indent <> out.margin - out.room && not (Queue.is_empty out.queue) then ignore (take out)
    | Break (fits, breaks), (style, width) :: _ ->
      if is_broken out style width size breaks then new_line out breaks width else same_line out fits
    | _, [] -> ()

  (* Prints what is sized, and what is too long for its line whatever follows. *)
  let rec advance out =
    match Queue.peek_opt out.queue with
    | Some next when next.size >= 0 || out.queued - out.printed >= out.room ->
      ignore (take out);
      print out (if next.size >= 0 then next.size else endless) next.token;
      advance out
    | _ -> ()

  let enqueue out token length size =
    let waiting = { token; length; size } in
    Queue.add waiting out.queue;
    out.queued <- out.queued + length;
    waiting

  let is_shown out = out.depth < out.max_boxes

  let emit out token size =
    ignore (enqueue out token size size);
    advance out

  let settle out ~is_break =
    match out.unsized with
    | (_, queued) :: _ when queued < out.printed -> out.unsized <- []
    | (waiting, _) :: outer when (match waiting.token with Break _ -> true | _ -> false) = is_break ->
      waiting.size <- waiting.size + out.queued;
      out.unsized <- outer
    | _ -> ()

  let pp_print_as out size own = if is_shown out then emit out (Text own) size
  let pp_print_string out own = pp_print_as out (String.length own) own

  let open_with out style indent =
    out.depth <- out.depth + 1;
    if is_shown out then
      out.unsized <- (enqueue out (Open (style, indent)) 0 (-out.queued), out.queued) :: out.unsized
    else if out.depth = out.max_boxes then emit out (Text out.ellipsis) (String.length out.ellipsis)

  let pp_close_box out () =
    if out.depth > 1 then begin
      if is_shown out then begin
        ignore (enqueue out Close 0 0);
        settle out ~is_break:true;
        settle out ~is_break:false
      end;
      out.depth <- out.depth - 1
    end

  let pp_print_custom_break out ~fits:((before, spaces, after) as fits) ~breaks =
    if is_shown out then begin
      let waiting =
        enqueue out (Break (fits, breaks)) (String.length before + spaces + String.length after) (-out.queued)
      in
      settle out ~is_break:true;
      out.unsized <- (waiting, out.queued) :: out.unsized
    end

  let restart out =
    Queue.clear out.queue;
    out.unsized <- [];
    out.boxes <- [];
    out.queued <- 1;
    out.printed <- 1;
    out.room <- out.margin;
    out.indent <- 0;
    out.depth <- 0;
    open_with out Packing 0

  let drain out ending =
    while out.depth > 1 do pp_close_box out () done;
    out.queued <- endless;
    advance out;
    write out ending;
    restart out

  let pp_print_flush out () = drain out ""; out.send ()
  let pp_print_newline out () = drain out "\n"; out.send ()
  let pp_open_box out indent = open_with out Structural indent
  let pp_open_hbox out () = open_with out Horizontal 0
  let pp_open_vbox out indent = open_with out Vertical indent
  let pp_open_hvbox out indent = open_with out Consistent indent
  let pp_open_hovbox out indent = open_with out Packing indent
  let pp_print_bytes out bytes = pp_print_string out (Bytes.to_string bytes)
  let pp_print_int out number = pp_print_string out (string_of_int number)
  let pp_print_float out number = pp_print_string out (string_of_float number)
  let pp_print_char out byte = pp_print_string out (String.make 1 byte)
  let pp_print_bool out truth = pp_print_string out (string_of_bool truth)
  let pp_print_break out spaces offset =
    pp_print_custom_break out ~fits:("", spaces, "") ~breaks:("", offset, "")
  let pp_print_space out () = pp_print_break out 1 0
  let pp_print_cut out () = pp_print_break out 0 0
  let pp_force_newline out () = if is_shown out then emit out Newline 0
  let pp_print_if_newline out () = if is_shown out then emit out If_newline 0
  let pp_get_margin out () = out.margin
  let pp_get_max_indent out () = out.max_indent
  let pp_get_max_boxes out () = out.max_boxes
  let pp_over_max_boxes out () = out.depth = out.max_boxes
  let pp_get_ellipsis_text out () = out.ellipsis
  let pp_get_formatter_output_functions out () = (out.write, out.send)
  let pp_set_max_boxes out most = if most > 1 then out.max_boxes <- most
  let pp_set_ellipsis_text out ellipsis = out.ellipsis <- ellipsis
  let pp_set_formatter_output_functions out write send = out.write <- write; out.send <- send
  let pp_set_formatter_out_channel out channel =
    pp_set_formatter_output_functions out (output_substring channel) (fun () -> flush channel)
  let pp_set_max_indent out most = if most < out.margin then (out.max_indent <- most; restart out)

  let pp_set_margin out margin =
    if margin >= 1 then begin
      let reserve = out.margin - out.max_indent in
      out.margin <- min margin (endless - 1);
      pp_set_max_indent out (if out.max_indent <= margin then out.max_indent else max 1 (max (margin - reserve) (margin / 2)))
    end

  let pp_safe_set_geometry out ~max_indent ~margin =
    if 2 <= max_indent && max_indent < margin then
      (pp_set_margin out margin; pp_set_max_indent out max_indent)

  let pp_set_geometry out ~max_indent ~margin =
    if max_indent < 2 then invalid_arg "Format.pp_set_geometry: max_indent < 2";
    if margin <= max_indent then invalid_arg "Format.pp_set_geometry: margin <= max_indent";
    pp_safe_set_geometry out ~max_indent ~margin

  let pp_print_seq ?(pp_sep = pp_print_cut) print out items =
    ignore (Seq.fold_left (fun is_first item -> if not is_first then pp_sep out (); print out item; false) true items)

  let pp_print_list ?pp_sep print out items = pp_print_seq ?pp_sep print out (List.to_seq items)
  let pp_print_option ?(none = fun _ () -> ()) print out = function Some item -> print out item | None -> none out ()
  let pp_print_result ~ok ~error out = function Ok item -> ok out item | Error item -> error out item
  let pp_print_either ~left ~right out = function Either.Left item -> left out item | Right item -> right out item

  let pp_print_text out whole =
    let words out line =
      pp_print_list ~pp_sep:pp_print_space pp_print_string out (String.split_on_char ' ' line)
    in
    pp_print_list ~pp_sep:pp_force_newline words out (String.split_on_char '\n' whole)

  let make_formatter write send =
    let out =
      { queue = Queue.create (); unsized = []; boxes = []; queued = 1; printed = 1; room = 0; indent = 0; is_line_empty = true;
        depth = 0; margin = 78; max_indent = 68; max_boxes = max_int; ellipsis = "."; write; send }
    in
    restart out;
    out

  let formatter_of_buffer buffer = make_formatter (Buffer.add_substring buffer) ignore
  let formatter_of_out_channel channel =
    make_formatter (output_substring channel) (fun () -> flush channel)

  (* The script's own formatters, each made when it is first used. *)
  type own = { output : formatter option ref; errors : formatter option ref; mutable will_flush : bool; buffer : Buffer.t; buffered : formatter }

  let own () =
    Runtime.kept (Runtime.formatters ()) (fun () ->
        let buffer = Buffer.create 512 in
        { output = ref None; errors = ref None; will_flush = false; buffer; buffered = formatter_of_buffer buffer })

  let on_console cell channel =
    let own = own () in
    if not own.will_flush then
      at_exit (fun () ->
          own.will_flush <- false;
          List.iter (fun cell -> Option.iter (fun out -> pp_print_flush out ()) !cell) [ own.output; own.errors ]);
    own.will_flush <- true;
    Runtime.kept cell (fun () -> formatter_of_out_channel channel)

  let standard () = on_console (own ()).output stdout
  let std_formatter = standard ()
  let err_formatter = on_console (own ()).errors stderr
  let str_formatter = (own ()).buffered
  let stdbuf = (own ()).buffer

  let take_text out buffer =
    drain out "";
    let text = Buffer.contents buffer in
    Buffer.reset buffer;
    text

  let flush_str_formatter () = take_text str_formatter stdbuf

  (* A format's arguments, whose types the compiler has checked. *)
  type argument

  let rec span format at test =
    if at < String.length format && test format.[at] then span format (at + 1) test else at

  (* Where the conversion that starts at this `%` ends. *)
  let conversion_end format start =
    let letter = span format (start + 1) (String.contains "-+ #0123456789.*") in
    let is_sized =
      String.contains "lLn" format.[letter] && span format (letter + 1) (String.contains "diuxXo") > letter + 1
    in
    letter + if is_sized then 2 else 1

  let rec arity format at =
    match if at < String.length format then String.index_from_opt format at '%' else None with
    | None -> 0
    | Some start ->
      let stop = conversion_end format start in
      let stars =
        String.fold_left (fun count byte -> count + Bool.to_int (byte = '*')) 0 (String.sub format start (stop - start))
      in
      arity format stop + match format.[stop - 1] with '%' | '@' | '!' | ',' -> 0 | 'a' -> 2 | _ -> 1 + stars

  (* The text of a part of a format that has no directive, and the arguments that are left. *)
  let plain part (arguments : argument list) =
    let give (printer, arguments) () = (Runtime.cast printer (List.hd arguments), List.tl arguments) in
    let start : argument = Printf.sprintf (Runtime.cast part) in
    let printed, rest = List.fold_left give (start, arguments) (List.init (arity part 0) ignore) in
    ((Runtime.cast printed : string), rest)

  (* The words between a `<` here and its `>`, where the format goes on, and the arguments that are left. *)
  let angled format at arguments =
    let close = span format at (fun byte -> byte <> '>') in
    if close = String.length format || format.[at] <> '<' then ([], at, arguments)
    else
      let inside = String.sub format (at + 1) (close - at - 1) in
      let is_printer index byte =
        byte = '%' && String.contains "at" inside.[conversion_end inside index - 1]
      in
      if Seq.fold_left (fun found (index, byte) -> found || is_printer index byte) false (String.to_seqi inside) then
        ([], at, arguments)
      else
        let text, arguments = plain inside arguments in
        (List.filter (( <> ) "") (String.split_on_char ' ' text), close + 1, arguments)

  let open_described out words =
    let text = String.concat "" words in
    let digits = span text 0 (fun byte -> byte >= 'a' && byte <= 'z') in
    let indent =
      if digits = String.length text then Some 0
      else int_of_string_opt (String.sub text digits (String.length text - digits))
    in
    let styles =
      [ ("", Structural); ("b", Structural); ("h", Horizontal); ("v", Vertical); ("hv", Consistent); ("hov", Packing) ]
    in
    match (List.assoc_opt (String.sub text 0 digits) styles, indent) with
    | Some style, Some indent -> open_with out style indent
    | _ -> failwith (Printf.sprintf "invalid box description %S" (String.concat " " words))

  (* `call` runs what a `%a` or a `%t` is given. `size` is what an `@<n>` has said of the next text. *)
  let rec run out call format at size (arguments : argument list) =
    let next at arguments = run out call format at None arguments in
    let show own = pp_print_as out (Option.value size ~default:(String.length own)) own in
    let after action = action out (); next (at + 2) arguments in
    let following = if at + 1 < String.length format then format.[at + 1] else '%' in
    if at < String.length format then
      match (format.[at], arguments) with
      | '%', _ -> (
        let stop = conversion_end format at in
        match (format.[stop - 1], arguments) with
        | '!', _ -> pp_print_flush out (); next stop arguments
        | 'a', printer :: subject :: rest ->
          call (fun target -> Runtime.cast printer target subject); next stop rest
        | 't', printer :: rest -> call (Runtime.cast printer); next stop rest
        | _ ->
          let own, rest = plain (String.sub format at (stop - at)) arguments in
          if own <> "" then show own;
          next stop rest)
      | '@', _ -> (
        match following with
        | ']' -> after pp_close_box
        | ' ' -> after pp_print_space
        | ',' -> after pp_print_cut
        | '.' -> after pp_print_newline
        | '?' -> after pp_print_flush
        | '\n' -> after pp_force_newline
        | '@' -> show "@"; next (at + 2) arguments
        | '}' -> next (at + 2) arguments
        | '[' | '{' | ';' | '<' -> (
          let words, stop, rest = angled format (if following = '<' then at + 1 else at + 2) arguments in
          match (following, List.map int_of_string_opt words) with
          | '[', _ -> open_described out words; next stop rest
          | '{', _ -> next stop rest
          | '<', [ (Some _ as size) ] -> run out call format stop size rest
          | '<', _ -> show "@"; next (at + 1) arguments
          | _, [ Some spaces ] -> pp_print_break out spaces 0; next stop rest
          | _, [ Some spaces; Some offset ] -> pp_print_break out spaces offset; next stop rest
          | _ -> after pp_print_space)
        | _ -> show "@"; next (at + 1) arguments)
      | _ ->
        let stop = span format at (fun byte -> byte <> '%' && byte <> '@') in
        show (String.sub format at (stop - at));
        next stop arguments

  (* A function that takes the format's arguments, and then gives `finish` a way to print them. *)
  let gathering format finish =
    let format = string_of_format format in
    let rec gather count (arguments : argument list) : argument =
      if count = 0 then
        Runtime.cast (finish (fun out call -> run out call format 0 None (List.rev arguments)))
      else Runtime.cast (fun argument -> gather (count - 1) (argument :: arguments))
    in
    Runtime.cast (gather (arity format 0) [])

  let kdprintf finish format =
    gathering format (fun print -> finish (fun out -> print out (fun printer -> ignore (printer (Runtime.cast out)))))

  let kfprintf finish out format = kdprintf (fun print -> print out; finish out) format
  let ikfprintf = Printf.ikfprintf
  let ifprintf = Printf.ifprintf
  let fprintf out format = kfprintf ignore out format
  let printf format = fprintf std_formatter format
  let eprintf format = fprintf err_formatter format
  let dprintf format = kdprintf Fun.id format

  let to_string print =
    let buffer = Buffer.create 64 in
    let out = formatter_of_buffer buffer in
    print out;
    take_text out buffer

  let kasprintf finish format = kdprintf (fun print -> finish (to_string print)) format
  let asprintf format = kasprintf Fun.id format

  let ksprintf finish format =
    let call out printer = pp_print_string out (Runtime.cast (printer (Runtime.cast ()))) in
    gathering format (fun print -> finish (to_string (fun out -> print out (call out))))

  let sprintf format = ksprintf Fun.id format
  let open_box first = pp_open_box (standard ()) first
  let open_hbox first = pp_open_hbox (standard ()) first
  let open_vbox first = pp_open_vbox (standard ()) first
  let open_hvbox first = pp_open_hvbox (standard ()) first
  let open_hovbox first = pp_open_hovbox (standard ()) first
  let close_box first = pp_close_box (standard ()) first
  let print_string first = pp_print_string (standard ()) first
  let print_bytes first = pp_print_bytes (standard ()) first
  let print_as first = pp_print_as (standard ()) first
  let print_int first = pp_print_int (standard ()) first
  let print_float first = pp_print_float (standard ()) first
  let print_char first = pp_print_char (standard ()) first
  let print_bool first = pp_print_bool (standard ()) first
  let print_space first = pp_print_space (standard ()) first
  let print_cut first = pp_print_cut (standard ()) first
  let print_break first = pp_print_break (standard ()) first
  let force_newline first = pp_force_newline (standard ()) first
  let print_if_newline first = pp_print_if_newline (standard ()) first
  let print_flush first = pp_print_flush (standard ()) first
  let print_newline first = pp_print_newline (standard ()) first
  let set_margin first = pp_set_margin (standard ()) first
  let set_max_indent first = pp_set_max_indent (standard ()) first
  let set_max_boxes first = pp_set_max_boxes (standard ()) first
  let set_ellipsis_text first = pp_set_ellipsis_text (standard ()) first
  let set_geometry ~max_indent ~margin = pp_set_geometry (standard ()) ~max_indent ~margin
  let safe_set_geometry ~max_indent ~margin = pp_safe_set_geometry (standard ()) ~max_indent ~margin
  let set_formatter_out_channel first = pp_set_formatter_out_channel (standard ()) first
  let set_formatter_output_functions first = pp_set_formatter_output_functions (standard ()) first
  let get_margin first = pp_get_margin (standard ()) first
  let get_max_indent first = pp_get_max_indent (standard ()) first
  let get_max_boxes first = pp_get_max_boxes (standard ()) first
  let over_max_boxes first = pp_over_max_boxes (standard ()) first
  let get_ellipsis_text first = pp_get_ellipsis_text (standard ()) first
  let get_formatter_output_functions first = pp_get_formatter_output_functions (standard ()) first
end
