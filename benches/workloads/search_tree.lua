local function insert(key, tree)
  if not tree then return { false, key, false } end
  local own = tree[2]
  if key < own then return { insert(key, tree[1]), own, tree[3] } end
  if key > own then return { tree[1], own, insert(key, tree[3]) } end
  return tree
end

local function contains(key, tree)
  while tree and tree[2] ~= key do
    if key < tree[2] then tree = tree[1] else tree = tree[3] end
  end
  return tree
end

return function(n)
  local seed, tree, hits = 1, false, 0
  for _ = 1, n do
    local key = seed % n
    local larger = insert(key, tree)
    if contains(key, tree) then hits = hits + 1 end
    seed, tree = seed * 48271 % 2147483647, larger
  end
  return hits
end
