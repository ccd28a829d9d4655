let run n =
  let is_prime = Array.make (n + 1) true and count = ref 0 in
  for i = 2 to n do
    if is_prime.(i) then begin
      incr count;
      let multiple = ref (i * i) in
      while !multiple <= n do
        is_prime.(!multiple) <- false;
        multiple := !multiple + i
      done
    end
  done;
  !count
