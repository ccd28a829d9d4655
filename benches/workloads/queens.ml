let rec is_safe column distance = function
  | [] -> true
  | other :: earlier ->
      other <> column && abs (other - column) <> distance && is_safe column (distance + 1) earlier

let rec solutions n row placed =
  if row = n then 1
  else begin
    let count = ref 0 in
    for column = 0 to n - 1 do
      if is_safe column 1 placed then count := !count + solutions n (row + 1) (column :: placed)
    done;
    !count
  end

let run n = solutions n 0 []
