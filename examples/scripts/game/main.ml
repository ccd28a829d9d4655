type score = { mutable points : int }

let hare = $entity.named "hare"
let fox = $entity.named "fox"

let () =
  $on_frame (fun _ -> $entity.move hare 2.);
  $on_frame (fun score ->
    Steering.chase fox hare 1.;
    if not (Steering.touches fox hare) then score.points <- score.points + 1)
