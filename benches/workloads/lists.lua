local function map(items, f)
  local result = {}
  for i = 1, #items do result[i] = f(items[i]) end
  return result
end

local function filter(items, keep)
  local result, count = {}, 0
  for i = 1, #items do
    if keep(items[i]) then
      count = count + 1
      result[count] = items[i]
    end
  end
  return result
end

local function fold(items, total, f)
  for i = 1, #items do total = f(total, items[i]) end
  return total
end

return function(n)
  local numbers, total = {}, 0
  for i = 1, n do numbers[i] = i - 1 end
  for round = 1, 20 do
    local scaled = map(numbers, function(x) return x * round + 1 end)
    local kept = filter(scaled, function(x) return x % 3 ~= 0 end)
    total = total + fold(kept, 0, function(sum, x) return sum + x end)
  end
  return total
end
