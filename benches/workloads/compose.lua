local function compose(f, g) return function(x) return f(g(x)) end end
local function twice(f) return compose(f, f) end
local function add(a) return function(b) return a + b end end
local function scale(factor) return function(x) return factor * x % 1009 end end

local function map(f, items)
  local result = {}
  for i = 1, #items do result[i] = f(items[i]) end
  return result
end

local function fold(f, total, items)
  for i = 1, #items do total = f(total, items[i]) end
  return total
end

return function(n)
  local numbers, total = {}, 0
  for i = 1, 1000 do numbers[i] = i - 1 end
  for round = 1, n do
    local step = twice(compose(add(round), scale(3)))
    local all = fold(compose, function(x) return x end, { add(1), twice(scale(7)), step })
    total = total + fold(function(a, b) return a + b end, 0, map(step, numbers))
    total = fold(function(sum, x) return sum + all(x) end, total, numbers)
  end
  return total
end
