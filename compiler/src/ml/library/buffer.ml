(** A copy of the bytes so far. *)
let to_bytes : t -> bytes = fun buffer -> Bytes.of_string (Buffer.contents buffer)

(** `blit b start bytes target length`. Raises `Invalid_argument`. *)
let blit : t -> int -> bytes -> int -> int -> unit =
 fun buffer start bytes target length ->
  Runtime.check_range "Buffer.blit" start length (Buffer.length buffer);
  Runtime.check_range "Buffer.blit" target length (Bytes.length bytes);
  Bytes.blit_string (Buffer.sub buffer start length) 0 bytes target length

(** Writes the bytes so far to a channel. *)
let output_buffer : out_channel -> t -> unit =
 fun channel buffer -> output_string channel (Buffer.contents buffer)

(** Appends bytes. *)
let add_bytes : t -> bytes -> unit =
 fun buffer bytes -> Buffer.add_string buffer (Bytes.to_string bytes)

(** `add_subbytes b bytes start length`. *)
let add_subbytes : t -> bytes -> int -> int -> unit =
 fun buffer bytes start length -> Buffer.add_substring buffer (Bytes.to_string bytes) start length

(** Appends so many bytes of a channel. If there are fewer, it then raises `End_of_file`. *)
let rec add_channel : t -> in_channel -> int -> unit =
 fun buffer channel length ->
  if length < 0 then invalid_arg "Buffer.add_channel";
  if length > 0 then begin
    let text = Runtime.read channel length in
    if text = "" then raise End_of_file;
    Buffer.add_string buffer text;
    add_channel buffer channel (length - String.length text)
  end

(** Appends a character in UTF-8. *)
let add_utf_8_uchar : t -> Uchar.t -> unit =
 fun buffer character ->
  let code = Uchar.to_int character in
  let later = if code < 0x80 then 0 else if code < 0x800 then 1 else if code < 0x10000 then 2 else 3 in
  let marks = if later = 0 then 0 else 0xff80 lsr later in
  Buffer.add_uint8 buffer (marks lor (code lsr (6 * later)));
  for left = later - 1 downto 0 do
    Buffer.add_uint8 buffer (0x80 lor ((code lsr (6 * left)) land 0x3f))
  done

let add_utf_16 : (t -> int -> unit) -> t -> Uchar.t -> unit =
 fun add buffer character ->
  let beyond = Uchar.to_int character - 0x10000 in
  if beyond < 0 then add buffer (Uchar.to_int character)
  else begin
    add buffer (0xd800 + (beyond lsr 10));
    add buffer (0xdc00 + (beyond land 0x3ff))
  end

(** Appends a character in UTF-16, low bytes first. *)
let add_utf_16le_uchar : t -> Uchar.t -> unit =
 fun buffer character -> add_utf_16 Buffer.add_uint16_le buffer character

(** Appends a character in UTF-16, high bytes first. *)
let add_utf_16be_uchar : t -> Uchar.t -> unit =
 fun buffer character -> add_utf_16 Buffer.add_uint16_be buffer character

(** Appends a text with each `$name`, `$(name)` and `${name}` replaced. `\$` is a dollar sign. *)
let add_substitute : t -> (string -> string) -> string -> unit =
 fun buffer meaning text ->
  let length = String.length text in
  let rec name_end index =
    match if index < length then text.[index] else ' ' with
    | 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> name_end (index + 1)
    | _ -> index
  in
  let rec partner opener closer depth index =
    if index >= length then raise Not_found
    else if text.[index] = closer && depth = 0 then index
    else partner opener closer (depth + Bool.to_int (text.[index] = opener) - Bool.to_int (text.[index] = closer)) (index + 1)
  in
  let rec from index =
    let replace start stop next =
      Buffer.add_string buffer (meaning (String.sub text start (stop - start)));
      from next
    in
    let keep byte next =
      Buffer.add_char buffer byte;
      from next
    in
    if index < length then
      match (text.[index], if index + 1 < length then Some text.[index + 1] else None) with
      | '\\', Some '$' -> keep '$' (index + 2)
      | '$', None -> raise Not_found
      | '$', Some (('(' | '{') as opener) ->
        let stop = partner opener (if opener = '(' then ')' else '}') 0 (index + 2) in
        replace (index + 2) stop (stop + 1)
      | '$', Some _ ->
        let stop = name_end (index + 2) in
        replace (index + 1) stop stop
      | byte, _ -> keep byte (index + 1)
  in
  from 0

(** The bytes, each read when its turn comes. *)
let to_seq : t -> char Seq.t =
 fun buffer -> Runtime.indexed (fun () -> Buffer.length buffer) (Buffer.nth buffer)

(** The same, with their indices. *)
let to_seqi : t -> (int * char) Seq.t =
 fun buffer ->
  Runtime.indexed (fun () -> Buffer.length buffer) (fun index -> (index, Buffer.nth buffer index))

(** Appends a sequence's bytes. *)
let add_seq : t -> char Seq.t -> unit = fun buffer bytes -> Seq.iter (Buffer.add_char buffer) bytes

(** A buffer of a sequence's bytes. *)
let of_seq : char Seq.t -> t =
 fun bytes ->
  let buffer = Buffer.create 0 in
  Buffer.add_seq buffer bytes;
  buffer

let add : int -> bool -> t -> 'number -> unit =
 fun count is_big buffer number ->
  Buffer.add_string buffer (Runtime.pack count is_big (Runtime.cast number))

(** Appends a number as one byte. *)
let add_uint8 : t -> int -> unit = fun buffer number -> add 1 true buffer number

(** Appends a number as one byte. *)
let add_int8 : t -> int -> unit = fun buffer number -> add 1 true buffer number

(** Appends a number as two bytes, the high one first. *)
let add_uint16_be : t -> int -> unit = fun buffer number -> add 2 true buffer number

(** Appends a number as two bytes, the low one first. *)
let add_uint16_le : t -> int -> unit = fun buffer number -> add 2 false buffer number

(** Appends a number as two bytes, in the machine's order. *)
let add_uint16_ne : t -> int -> unit = fun buffer number -> add 2 Sys.big_endian buffer number

(** Appends a number as two bytes, the high one first. *)
let add_int16_be : t -> int -> unit = fun buffer number -> add 2 true buffer number

(** Appends a number as two bytes, the low one first. *)
let add_int16_le : t -> int -> unit = fun buffer number -> add 2 false buffer number

(** Appends a number as two bytes, in the machine's order. *)
let add_int16_ne : t -> int -> unit = fun buffer number -> add 2 Sys.big_endian buffer number

(** Appends a number as four bytes, the high one first. *)
let add_int32_be : t -> int32 -> unit = fun buffer number -> add 4 true buffer number

(** Appends a number as four bytes, the low one first. *)
let add_int32_le : t -> int32 -> unit = fun buffer number -> add 4 false buffer number

(** Appends a number as four bytes, in the machine's order. *)
let add_int32_ne : t -> int32 -> unit = fun buffer number -> add 4 Sys.big_endian buffer number

(** Appends a number as eight bytes, the high one first. *)
let add_int64_be : t -> int64 -> unit = fun buffer number -> add 8 true buffer number

(** Appends a number as eight bytes, the low one first. *)
let add_int64_le : t -> int64 -> unit = fun buffer number -> add 8 false buffer number

(** Appends a number as eight bytes, in the machine's order. *)
let add_int64_ne : t -> int64 -> unit = fun buffer number -> add 8 Sys.big_endian buffer number
