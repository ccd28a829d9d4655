type event = { type : string; mutable end : int; mutable : bool }

let e = { type = "click"; end = 1; mutable = true }
let () = e.end <- e.end + 1
let { type = kind; _ } = { e with type = "tap" }
let verb request = request.method
let () = Printf.printf "%s %d %b %s\n" kind e.end e.mutable (verb { method = "GET"; val = () })
