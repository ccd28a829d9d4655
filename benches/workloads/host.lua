function visit(door, n)
  if n < 0 then return knock(door) else return n + 1 end
end

local step = 2
on(function(n) return n + step end)

function repeat_(count)
  local add, total = add, 0
  for i = 1, count do
    total = add(total, i)
  end
  return total
end
