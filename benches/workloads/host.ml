let visit door n = if n < 0 then $knock door else n + 1

let () =
  let step = ref 2 in
  $on (fun n -> n + !step)

let repeat count =
  let total = ref 0 in
  for i = 1 to count do
    total := $add !total i
  done;
  !total
