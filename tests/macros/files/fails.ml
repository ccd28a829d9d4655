let () =
  failwith "here"
