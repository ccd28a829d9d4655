type point = { x : int; y : int }
type 'a cell = { mutable content : 'a; label : string }
type account = { owner : string; mutable balance : float; home : point }
type 'a box = { item : 'a; count : int }
type shape = Rect of { mutable w : int; h : int } | Dot
type distance = int

let origin = { y = 0; x = 0 }
let norm { x; y } : distance = abs x + abs y
let shift p dx = { p with x = p.x + dx }
let relabel box = { box with item = string_of_int box.item }

let () =
  let x = 3 and y = -4 in
  let account = { owner = "A"; balance = 1.5; home = { x; y } } in
  let alias = account and copy = { account with owner = "B" } in
  alias.balance <- alias.balance +. 1.;
  Printf.printf "%.1f %.1f %d\n" account.balance copy.balance (norm (shift account.home 1));
  (match copy with { home = { x = 0; _ }; _ } -> () | { owner; home = { y; _ }; _ } -> Printf.printf "%s %d\n" owner y);
  let cell = { content = []; label = "l" } in
  cell.content <- 1 :: cell.content;
  Printf.printf "%b %b %b %s\n" (origin < { x = 0; y = 1 }) (cell = { content = [1]; label = "l" }) (alias == account) (relabel { item = 1; count = 2 }).item

let () =
  let shape = Rect { w = 2; h = 3 } in
  (match shape with Rect r -> r.w <- r.w * r.h | Dot -> ());
  match shape with Rect { w; _ } -> print_int w | Dot -> ()

type first = { id : int; name : string }
type second = { id : int }

let () =
  let name_id (f : first) = f.id and plain_id s = s.id in
  let r = ref 1 in
  r.contents <- name_id { id = 2; name = "" } + plain_id { id = 3 };
  let { contents } = r in
  print_int contents; print_newline ()
