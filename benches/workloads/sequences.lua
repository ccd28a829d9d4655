-- A sequence is an iterator: a function that gives its next item, or nil.
local function range(first, last)
  local at = first - 1
  return function()
    at = at + 1
    if at <= last then return at end
  end
end

local function filter_map(items, change)
  return function()
    for item in items do
      local changed = change(item)
      if changed then return changed end
    end
  end
end

local function flat_map(items, expand)
  local inner = function() end
  return function()
    while true do
      local item = inner()
      if item then return item end
      local outer = items()
      if not outer then return nil end
      inner = expand(outer)
    end
  end
end

return function(n)
  local sides = flat_map(range(1, n), function(a) return filter_map(range(a, n), function(b) return { a, b } end) end)
  local odd = filter_map(sides, function(pair) return (pair[1] + pair[2]) % 2 == 1 and pair end)
  local perimeters = filter_map(odd, function(pair)
    local a, b = pair[1], pair[2]
    local c = math.floor(math.sqrt(a * a + b * b))
    return c * c == a * a + b * b and a + b + c
  end)
  local total = 0
  for perimeter in perimeters do total = total + perimeter end
  return total
end
