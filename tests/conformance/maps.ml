module Ints = Map.Make (Int)
module Words = Set.Make (String)
module Groups = Set.Make (Words)
module Loose = Hashtbl.Make (struct
  type t = string
  let equal a b = String.lowercase_ascii a = String.lowercase_ascii b
  let hash text = Hashtbl.hash (String.lowercase_ascii text)
end)

let line parts = print_endline (String.concat " " parts)
let pair (key, value) = Printf.sprintf "%d:%s" key value
let show map = line (List.map pair (Ints.bindings map))
let words set = line (Words.elements set)
let of_list pairs = Ints.of_seq (List.to_seq pairs)
let small = of_list [ (3, "c"); (1, "a"); (2, "b"); (9, "i") ]
let other = of_list [ (2, "B"); (5, "E") ]

let () =
  show (Ints.update 2 (fun _ -> None) small |> Ints.update 4 (fun _ -> Some "d") |> Ints.remove 9);
  show (Ints.union (fun _ a b -> Some (a ^ b)) small other);
  show (Ints.merge (fun _ a b -> if a = None then b else None) small other);
  let below, found, above = Ints.split 2 small in
  show below; show above; print_endline (Option.get found);
  let even, odd = Ints.partition (fun key _ -> key mod 2 = 0) small in
  show even; show (Ints.mapi (fun key value -> value ^ string_of_int key) odd);
  line (List.map pair [ Ints.choose small; Ints.max_binding small; Ints.find_first (fun key -> key > 3) small; Ints.find_last (fun key -> key < 3) small ]);
  line (List.of_seq (Seq.map pair (Seq.append (Ints.to_seq_from 3 small) (Ints.to_rev_seq other))));
  Printf.printf "%b %b %b %d %b\n" (Ints.remove 7 small == small) (Ints.filter (fun _ _ -> true) small == small)
    (Ints.add 1 (Ints.find 1 small) small == small) (Ints.compare compare small other) (Ints.equal ( = ) small small);
  (try ignore (Ints.find 7 small) with Not_found -> print_endline "not found");
  let map = ref Ints.empty in
  for _ = 1 to 1500 do
    let key = Random.int 300 in
    map := if Random.int 3 = 0 then Ints.remove key !map else Ints.add key (key * key) !map
  done;
  Printf.printf "%d %d\n" (Ints.cardinal !map) (Ints.fold (fun key value total -> ((total * 7) + key + value) mod 1000003) !map 0)

let () =
  let a = Words.of_list [ "x"; "b"; "a"; "b"; "m" ] and b = Words.of_list [ "m"; "z" ] in
  List.iter words [ Words.union a b; Words.inter a b; Words.diff a b; Words.diff b a; Words.map String.uppercase_ascii a ];
  Printf.printf "%b %b %s %s\n" (Words.subset b a) (Words.disjoint a b) (Words.min_elt a) (Words.find "x" a);
  Groups.iter words (Groups.of_list [ b; a; Words.add "m" b ]);
  let table = Loose.create 1 in
  List.iteri (fun index word -> Loose.replace table word index) [ "One"; "two"; "ONE" ];
  for n = 1 to 40 do Loose.add table (string_of_int n) n done;
  Loose.add table "Two" 7;
  Loose.remove table "40";
  line (List.map string_of_int (Loose.length table :: Loose.find table "one" :: Loose.find_all table "TWO"));
  line (List.of_seq (Loose.to_seq_keys table));
  let plain = Hashtbl.of_seq (List.to_seq [ (1, 2); (3, 4); (1, 5) ]) in
  Seq.iter (fun (key, value) -> Printf.printf "%d=%d " key value) (Hashtbl.to_seq (Hashtbl.rebuild plain));
  Printf.printf "%d %d\n" (Hashtbl.stats plain).num_buckets (Hashtbl.seeded_hash 3 "text" + Hashtbl.hash_param 1 5 [ 1; 2 ])
