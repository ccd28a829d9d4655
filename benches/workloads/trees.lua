local function make(depth)
  if depth == 0 then return {} end
  return { make(depth - 1), make(depth - 1) }
end

local function size(tree)
  if not tree then return 0 end
  return 1 + size(tree[1]) + size(tree[2])
end

return function(n)
  local kept, total = make(n), 0
  for depth = 4, n, 4 do
    for _ = 1, math.floor(2 ^ (n - depth)) do total = total + size(make(depth)) end
  end
  return total + size(kept)
end
