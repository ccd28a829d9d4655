local function divide(a, b) return math.floor(a / b), a % b end

local function bezout(a, b)
  if b == 0 then return a, 1, 0 end
  local quotient, remainder = divide(a, b)
  local divisor, x, y = bezout(b, remainder)
  return divisor, y, x - quotient * y
end

local function move(x, y, step) return x + step[1], y + step[2] end

return function(n)
  local steps, total = {}, 0
  for i = 0, 49 do steps[i + 1] = { i % 7, i % 5 } end
  for i = 1, n do
    local divisor, east, north = bezout(i * 7919, 104729 + i)
    for _, step in ipairs(steps) do east, north = move(east, north, step) end
    total = total + divisor + math.abs(east - north)
  end
  return total
end
