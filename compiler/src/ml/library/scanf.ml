(* A format is its text, which the compiler has checked. Values are gathered without their types,
   and given to the receiver at the end. *)

let fail : Scanning.in_channel -> string -> 'a =
 fun input reason ->
  raise (Scan_failure (Printf.sprintf "scanf: bad input at char number %d: %s" (Runtime.counters input).(1) reason))

(* The next byte, which there must be. *)
let look : Scanning.in_channel -> char =
 fun input ->
  let byte = Runtime.peek input in
  if byte < 0 then raise End_of_file else Char.unsafe_chr byte

let skip : Scanning.in_channel -> unit =
 fun input ->
  let counters = Runtime.counters input in
  if counters.(0) = 10 then counters.(2) <- counters.(2) + 1;
  counters.(0) <- -2;
  counters.(1) <- counters.(1) + 1

let take : Scanning.in_channel -> char =
 fun input ->
  let byte = look input in
  skip input;
  byte

let rec expect : Scanning.in_channel -> char -> unit =
 fun input wanted ->
  let found = look input in
  if found = wanted then skip input
  else if wanted = '\n' && found = '\r' then begin
    skip input;
    expect input wanted
  end
  else fail input (Printf.sprintf "looking for %C, found %C" wanted found)

let is_blank : char -> bool = fun byte -> byte = ' ' || byte = '\t' || byte = '\n' || byte = '\r'

let is_digit : int -> char -> bool =
 fun radix -> function
  | '0' .. '9' as digit -> Char.code digit - Char.code '0' < radix
  | 'a' .. 'f' | 'A' .. 'F' -> radix = 16
  | _ -> false

(* Moves the next byte to the token, if it passes the test and the token is below its width. *)
let accept : Scanning.in_channel -> Buffer.t -> int -> (char -> bool) -> bool =
 fun input token width test ->
  Buffer.length token < width
  && Runtime.peek input >= 0
  && test (look input)
  &&
  (Buffer.add_char token (take input);
   true)

let accept_all : Scanning.in_channel -> Buffer.t -> int -> (char -> bool) -> unit =
 fun input token width test -> while accept input token width test do () done

let read_while : Scanning.in_channel -> int -> (char -> bool) -> string =
 fun input width test ->
  let token = Buffer.create 16 in
  accept_all input token width test;
  Buffer.contents token

(* An integer as `int_of_string` reads it. *)
let read_integer : Scanning.in_channel -> int -> char -> string =
 fun input width letter ->
  let token = Buffer.create 16 in
  let one_of bytes = accept input token width (String.contains bytes) in
  let more radix = accept_all input token width (fun byte -> byte = '_' || is_digit radix byte) in
  let digits radix =
    if not (accept input token width (is_digit radix)) then begin
      let name = match radix with 2 -> "binary" | 8 -> "octal" | 10 -> "decimal" | _ -> "hexadecimal" in
      fail input (Printf.sprintf "character %C is not a %s digit" (look input) (if radix = 10 then name else "valid " ^ name))
    end;
    more radix
  in
  if letter = 'd' || letter = 'i' then ignore (one_of "+-");
  (match letter with
  | 'i' when one_of "0" ->
    if one_of "xX" then digits 16
    else if one_of "o" then digits 8 else if one_of "b" then digits 2 else more 10
  | 'x' | 'X' -> digits 16
  | 'o' -> digits 8
  | _ -> digits 10);
  (match letter with 'x' | 'X' -> "0x" | 'o' -> "0o" | 'u' -> "0u" | _ -> "") ^ Buffer.contents token

let read_float : Scanning.in_channel -> int -> int -> char -> float =
 fun input width precision letter ->
  let token = Buffer.create 16 in
  let one_of bytes = accept input token width (String.contains bytes) in
  let digits radix width =
    accept_all input token width (fun byte -> byte = '_' || is_digit radix byte)
  in
  ignore (look input);
  ignore (one_of "+-");
  let radix = if String.contains "FhH" letter && one_of "0" && one_of "xX" then 16 else 10 in
  if String.contains "hH" letter && radix = 10 then
    accept_all input token width (String.contains "infatyINFATY");
  digits radix width;
  if one_of "." then digits radix (Buffer.length token + min precision (width - Buffer.length token));
  if one_of (if radix = 16 then "pP" else "eE") then begin
    ignore (one_of "+-");
    digits 10 width
  end;
  float_of_string (Buffer.contents token)

(* What follows a backslash in a literal. *)
let read_escape : Scanning.in_channel -> char =
 fun input ->
  let coded prefix count radix =
    let digits = read_while input count (is_digit radix) in
    match int_of_string_opt (prefix ^ digits) with
    | Some code when String.length digits = count && code < 256 -> Char.chr code
    | _ -> fail input ("bad character encoding \\" ^ digits)
  in
  if is_digit 10 (look input) then coded "" 3 10
  else
    match take input with
    | 'n' -> '\n'
    | 't' -> '\t'
    | 'r' -> '\r'
    | 'b' -> '\b'
    | 'x' -> coded "0x" 2 16
    | ('\\' | '\'' | '"' | ' ') as own -> own
    | other -> fail input (Printf.sprintf "illegal escape character %C" other)

let read_string_literal : Scanning.in_channel -> string =
 fun input ->
  let token = Buffer.create 16 in
  expect input '"';
  while look input <> '"' do
    match take input with
    | '\\' when look input = '\n' || look input = '\r' ->
      expect input '\n';
      ignore (read_while input max_int (fun byte -> byte = ' '))
    | '\\' -> Buffer.add_char token (read_escape input)
    | byte -> Buffer.add_char token byte
  done;
  skip input;
  Buffer.contents token

let read_char_literal : Scanning.in_channel -> char =
 fun input ->
  expect input '\'';
  let byte = match take input with '\\' -> read_escape input | byte -> byte in
  expect input '\'';
  byte

let read_bool : Scanning.in_channel -> bool =
 fun input ->
  let first = look input in
  if first <> 't' && first <> 'f' then
    fail input (Printf.sprintf "the character %C cannot start a boolean" first);
  let word = read_while input (if first = 't' then 4 else 5) (fun byte -> not (is_blank byte)) in
  match bool_of_string_opt word with
  | Some truth -> truth
  | None -> fail input (Printf.sprintf "invalid boolean '%s'" word)

(* Whether a byte is in the set that is written between `%[` and `]`. *)
let is_in_set : string -> char -> bool =
 fun set byte ->
  let rec from index =
    if index >= String.length set then false
    else if index + 2 < String.length set && set.[index + 1] = '-' then
      (set.[index] <= byte && byte <= set.[index + 2]) || from (index + 3)
    else set.[index] = byte || from (index + 1)
  in
  if set.[0] = '^' then not (from 1) else from 0

(* The conversion whose `%` is just before `start`: whether it has `_`, its width, its precision,
   what it is, and where it ends. *)
let conversion : string -> int -> bool * int * int * string * int =
 fun format start ->
  let at = ref start in
  let next_is bytes = !at < String.length format && String.contains bytes format.[!at] in
  let pass bytes = next_is bytes && (incr at; true) in
  let number () =
    let first = !at in
    while pass "0123456789" do () done;
    Option.value (int_of_string_opt (String.sub format first (!at - first))) ~default:max_int
  in
  let is_skipped = pass "_" in
  while pass "-+ #" do () done;
  let width = number () in
  let precision = if pass "." then number () else max_int in
  let first = !at in
  if pass "[" then at := String.index_from format (!at + if next_is "^" then 2 else 1) ']' + 1
  else if pass "lLn" then ignore (pass "diuxXo")
  else incr at;
  (is_skipped, width, precision, String.sub format first (!at - first), !at)

(* Reads the value of any conversion but `%r`. A string may end at `stop`. *)
let read : Scanning.in_channel -> int -> int -> string -> char option -> 'value =
 fun input width precision what stop ->
  let text test =
    let token = read_while input width (fun byte -> Some byte <> stop && test byte) in
    if Runtime.peek input >= 0 && Some (look input) = stop then skip input;
    Runtime.cast token
  in
  let last = what.[String.length what - 1] in
  match (what.[0], String.length what) with
  | '[', length -> text (is_in_set (String.sub what 1 (length - 2)))
  | 's', _ -> text (fun byte -> stop <> None || not (is_blank byte))
  | 'S', _ -> Runtime.cast (read_string_literal input)
  | 'c', _ -> Runtime.cast (if width = 0 then look input else take input)
  | 'C', _ -> Runtime.cast (read_char_literal input)
  | ('b' | 'B'), _ -> Runtime.cast (read_bool input)
  | ('f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H'), _ ->
    Runtime.cast (read_float input width precision last)
  | 'l', 2 -> Runtime.cast (Int32.of_string (read_integer input width last))
  | ('L' | 'n'), 2 | ('d' | 'i' | 'u' | 'x' | 'X' | 'o'), _ ->
    Runtime.cast (int_of_string (read_integer input width last))
  | 'n', _ -> Runtime.cast (Runtime.counters input).(1)
  | 'l', _ -> Runtime.cast (Runtime.counters input).(2)
  | _ -> invalid_arg ("scanf: bad conversion %" ^ what)

(* The values that the format reads from `at` on, before those that it has read, which are reversed. *)
let rec scan : Scanning.in_channel -> string -> int -> (Scanning.in_channel -> 'value) list -> 'value list -> 'value list =
 fun input format at readers values ->
  if at >= String.length format then values
  else if format.[at] <> '%' then begin
    if format.[at] = ' ' then while Runtime.peek input >= 0 && is_blank (look input) do skip input done
    else expect input format.[at];
    scan input format (at + 1) readers values
  end
  else
    let is_skipped, width, precision, what, next = conversion format (at + 1) in
    let having value = if is_skipped then values else value :: values in
    match (what, readers) with
    | ("%" | "@" | "!" | ","), _ ->
      if what = "%" || what = "@" then expect input what.[0];
      if what = "!" && Runtime.peek input >= 0 then fail input "end of input not found";
      scan input format next readers values
    | "r", reader :: readers -> scan input format next readers (having (reader input))
    | _ ->
      let has_stop =
        (what = "s" || what.[0] = '[') && next + 1 < String.length format && format.[next] = '@'
      in
      let stop = if has_stop then Some format.[next + 1] else None in
      let after = if stop = None then next else if stop = Some '%' then next + 3 else next + 2 in
      if stop = Some '%' && not (next + 2 < String.length format && format.[next + 2] = '%') then
        scan input format next readers (having (read input width precision what None))
      else scan input format after readers (having (read input width precision what stop))

(* What each conversion is, and whether it has `_`. *)
let conversions : string -> (string * bool) list =
 fun format ->
  let rec from at found =
    match if at < String.length format then String.index_from_opt format at '%' else None with
    | None -> List.rev found
    | Some start ->
      let is_skipped, _, _, what, next = conversion format (start + 1) in
      from next (if String.contains "%@!," what.[0] then found else (what, is_skipped) :: found)
  in
  from 0 []

(** As `bscanf`. If the input does not fit, the function gets it and the exception. *)
let kscanf : Scanning.in_channel -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner =
 fun input on_failure format ->
  let format = string_of_format format in
  let receive readers receiver =
    match scan input format 0 (List.rev readers) [] with
    | values ->
      Runtime.cast (List.fold_right (fun value partial -> Runtime.cast partial value) values receiver)
    | exception ((Scan_failure _ | Failure _ | End_of_file) as problem) -> on_failure input problem
  in
  let rec gather readers count =
    if count = 0 then Runtime.cast (receive readers)
    else Runtime.cast (fun reader -> gather (reader :: readers) (count - 1))
  in
  let is_reader (what, _) = what = "r" in
  gather [] (if String.contains format 'r' then List.length (List.filter is_reader (conversions format)) else 0)

(** `bscanf input format f` reads what the format describes, and gives the values to `f`. A space
    matches any white space. Beside those of `printf`, the conversions are `%[…]`, `%r`, `%n`, `%l`
    and `%!`; `%_d` drops its value, and `%s@c` reads up to `c`. Raises `Scan_failure`, `Failure` or
    `End_of_file`. *)
let bscanf : Scanning.in_channel -> ('a, 'b, 'c, 'd) scanner =
 fun input format ->
  let complain input = function Failure reason -> fail input reason | problem -> raise problem in
  Scanf.kscanf input complain format

(** `bscanf` on the console. *)
let scanf : ('a, 'b, 'c, 'd) scanner = fun format -> Scanf.bscanf Scanning.stdin format

(** `bscanf` on a string. *)
let sscanf : string -> ('a, 'b, 'c, 'd) scanner =
 fun text format -> Scanf.bscanf (Scanning.from_string text) format

(** `kscanf` on a string. *)
let ksscanf : string -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner =
 fun text on_failure format -> Scanf.kscanf (Scanning.from_string text) on_failure format

(** Undoes `String.escaped`. *)
let unescaped : string -> string = fun text -> Scanf.sscanf ("\"" ^ text ^ "\"") "%S%!" Fun.id

(* One spelling for all the formats that have a type. Raises if the text is no format. *)
let format_type : string -> (string * bool) list =
 fun format ->
  let type_of (what, is_skipped) =
    let kinds = [ "diuxXolLnN"; "fFeEgGhH"; "sS["; "cC"; "bB"; "r" ] in
    let is_sized = String.length what = 2 in
    ((if is_sized then String.sub what 0 1 else List.find (fun kind -> String.contains kind what.[0]) kinds), is_skipped)
  in
  List.map type_of (conversions format)

(** The text as a format, which must have the conversions of the other. Raises `Scan_failure`, as it
    does for `%a`, `%t` and `*`. *)
let format_from_string : string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 =
 fun text model ->
  let model = string_of_format model in
  match format_type text = format_type model with
  | true -> Runtime.cast text
  | false | (exception (Not_found | Invalid_argument _)) ->
    raise (Scan_failure (Printf.sprintf "bad input: format type mismatch between %S and %S" text model))

(** Reads a string literal, and gives it to the function as such a format. *)
let bscanf_format : Scanning.in_channel -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) -> 'g =
 fun input model receiver -> receiver (Scanf.format_from_string (read_string_literal input) model)

(** The same, from a string. *)
let sscanf_format : string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) -> 'g =
 fun text model receiver -> Scanf.bscanf_format (Scanning.from_string text) model receiver
