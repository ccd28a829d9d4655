let run n =
  let text = Buffer.create 16 in
  for i = 1 to n do
    Buffer.add_string text ("item " ^ string_of_int i);
    Buffer.add_string text (if i mod 10 = 0 then "\n" else ", ")
  done;
  String.length (Buffer.contents text)
