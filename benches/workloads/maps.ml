(* Counts words in one map, and then how often each count occurs in another. *)
module Words = Map.Make (String)
module Counts = Map.Make (Int)

let next seed = seed * 48271 mod 2147483647
let count words word = Words.update word (function None -> Some 1 | Some n -> Some (n + 1)) words

let tally _ n counts =
  let before = try Counts.find n counts with Not_found -> 0 in
  Counts.add n (before + 1) counts

let run n =
  let vocabulary = Array.init 2000 (fun i -> "w" ^ string_of_int (i * i)) in
  let rec read left seed words =
    if left = 0 then words else read (left - 1) (next seed) (count words vocabulary.(seed mod 2000))
  in
  let counts = Words.fold tally (read n 1 Words.empty) Counts.empty in
  Counts.fold (fun n words total -> total + n * words * words) counts 0
