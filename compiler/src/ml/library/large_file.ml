(** As `seek_out`. *)
let seek_out : out_channel -> int64 -> unit = Runtime.cast seek_out

(** As `pos_out`. *)
let pos_out : out_channel -> int64 = Runtime.cast pos_out

(** As `out_channel_length`. *)
let out_channel_length : out_channel -> int64 = Runtime.cast out_channel_length

(** As `seek_in`. *)
let seek_in : in_channel -> int64 -> unit = Runtime.cast seek_in

(** As `pos_in`. *)
let pos_in : in_channel -> int64 = Runtime.cast pos_in

(** As `in_channel_length`. *)
let in_channel_length : in_channel -> int64 = Runtime.cast in_channel_length
