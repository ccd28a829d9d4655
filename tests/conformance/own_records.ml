(* OCaml has neither structural records nor def, so it is no judge of this file. *)
def length = fun l -> match l with [] -> 0 | _ :: rest -> 1 + length rest;;

let name_of r = r.name
let birthday r = { r with age = r.age + 1 }
let sum { a; b = (x, y) } = a + x + y
let kind = function { tag = 0 } -> "zero" | { size; tag } when size > tag -> "big" | _ -> "small"

let () =
  let pet = birthday { name = "Rex"; age = 3; legs = 4 } in
  Printf.printf "%s %s %d %d\n" (name_of pet) (name_of { name = "bare" }) pet.age pet.legs;
  Printf.printf "%d %b %b\n" (sum { z = (); b = (2, 3); a = length [0] }) ({ a = 1; b = 2 } = { b = 2; a = 1 }) ({} = {});
  List.iter (fun r -> print_endline (kind r)) [{ tag = 0; size = 0 }; { tag = 1; size = 2 }; { tag = 2; size = 1 }]
