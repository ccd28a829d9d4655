
(* Appended to a workload for OCaml. It measures and reports as the Rust side does. *)
let () =
  let size = int_of_string Sys.argv.(1) in
  let peak () =
    let status = open_in "/proc/self/status" in
    let rec find () = try Scanf.sscanf (input_line status) "VmHWM: %d" Fun.id with Scanf.Scan_failure _ -> find () in
    find ()
  in
  let once () =
    let start = Unix.gettimeofday () in
    let answer = run size in
    (answer, Unix.gettimeofday () -. start)
  in
  let answer, first = once () in
  let kibibytes = peak () and best = ref first and spent = ref first in
  while !spent < 0.2 do
    let _, seconds = once () in
    best := min !best seconds;
    spent := !spent +. seconds
  done;
  Printf.printf "%d %.9f %d\n" answer !best kibibytes
