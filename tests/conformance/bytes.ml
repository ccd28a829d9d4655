let attempt work = try work () with Invalid_argument why -> print_endline why

let () =
  let text = "hello world" in
  let bytes = Bytes.of_string text in
  Bytes.set bytes 0 'J';
  let before = Bytes.to_string bytes in
  bytes.[4] <- 'y';
  Bytes.blit bytes 0 bytes 2 5;
  Bytes.fill bytes 9 2 '!';
  Printf.printf "%s %s %s\n" text before (Bytes.to_string (Bytes.uppercase_ascii bytes));
  print_bytes (Bytes.concat (Bytes.make 1 '-') (Bytes.split_on_char 'l' (Bytes.extend bytes (-1) (-2))));
  Printf.printf " %b %d\n" (Bytes.copy bytes = bytes) (compare (Bytes.of_string "b") (Bytes.of_string "ab"));
  attempt (fun () -> Bytes.set bytes 11 'x');
  attempt (fun () -> Bytes.blit_string "abc" 1 bytes 10 2);
  let packed = Bytes.make 16 ' ' in
  Bytes.set_int16_be packed 0 (-2);
  Bytes.set_int32_le packed 2 0x01020384l;
  Bytes.set_int64_be packed 8 Int64.min_int;
  Printf.printf "%d %d %ld %Ld\n" (Bytes.get_uint16_le packed 0) (Bytes.get_int8 packed 2) (Bytes.get_int32_be packed 2) (Bytes.get_int64_be packed 8);
  let buffer = Buffer.create 1 in
  List.iter (fun code -> Buffer.add_utf_8_uchar buffer (Uchar.of_int code)) [ 0x41; 0xe9; 0x20ac; 0x1f600 ];
  Buffer.add_utf_16be_uchar buffer (Uchar.of_int 0x1f600);
  Buffer.add_substitute buffer String.uppercase_ascii " $name, $(a b) and ${c}d";
  Printf.printf "%S\n" (Buffer.contents buffer);
  attempt (fun () -> ignore (Uchar.of_int 0xd800));
  Printf.printf "%b %b\n" (String.starts_with ~prefix:"he" text) (String.ends_with text ~suffix:"hello world!")
