-- Lua's own tables, with a cell's two coordinates in one number.
local offsets = { -10001, -10000, -9999, -1, 1, 9999, 10000, 10001 }

local function add(set, cell)
  if not set.has[cell] then set.has[cell], set[#set + 1] = true, cell end
end

local function step(alive)
  local near, result = { has = {} }, { has = {} }
  for _, cell in ipairs(alive) do
    add(near, cell)
    for _, offset in ipairs(offsets) do add(near, cell + offset) end
  end
  for _, cell in ipairs(near) do
    local count = 0
    for _, offset in ipairs(offsets) do
      if alive.has[cell + offset] then count = count + 1 end
    end
    if count == 3 or count == 2 and alive.has[cell] then add(result, cell) end
  end
  return result
end

return function(n)
  local alive = { has = {} }
  for _, cell in ipairs({ 10000, 20000, 1, 10001, 10002 }) do add(alive, cell) end
  for _ = 1, n do alive = step(alive) end
  return #alive
end
