(* Gravity between records of mutable floats. *)
type body = {
  mutable x : float; mutable y : float; mutable z : float;
  mutable vx : float; mutable vy : float; mutable vz : float;
  mass : float;
}

let planet i =
  let r = float_of_int (i + 1) in
  { x = r; y = 0.0; z = 0.1 *. r; vx = 0.0; vy = 1.0 /. sqrt r; vz = 0.0; mass = 0.0001 *. r }

let attract dt a b =
  let dx = a.x -. b.x and dy = a.y -. b.y and dz = a.z -. b.z in
  let square = dx *. dx +. dy *. dy +. dz *. dz in
  let pull = dt /. (square *. sqrt square) in
  a.vx <- a.vx -. dx *. b.mass *. pull;
  a.vy <- a.vy -. dy *. b.mass *. pull;
  a.vz <- a.vz -. dz *. b.mass *. pull;
  b.vx <- b.vx +. dx *. a.mass *. pull;
  b.vy <- b.vy +. dy *. a.mass *. pull;
  b.vz <- b.vz +. dz *. a.mass *. pull

let advance dt bodies =
  let last = Array.length bodies - 1 in
  for i = 0 to last do
    for j = i + 1 to last do
      attract dt bodies.(i) bodies.(j)
    done
  done;
  Array.iter (fun b -> b.x <- b.x +. dt *. b.vx; b.y <- b.y +. dt *. b.vy; b.z <- b.z +. dt *. b.vz) bodies

let run n =
  let sun = { x = 0.0; y = 0.0; z = 0.0; vx = 0.0; vy = 0.0; vz = 0.0; mass = 1.0 } in
  let bodies = Array.append [| sun |] (Array.init 4 planet) in
  for _ = 1 to n do
    advance 0.001 bodies
  done;
  int_of_float (1000.0 *. Array.fold_left (fun sum b -> sum +. abs_float b.x) 0.0 bodies)
