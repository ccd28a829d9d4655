local prices = { tea = 450, coffee = 700, milk = 120, sugar = 90 }
local products = { "tea", "coffee", "milk", "sugar", "salt" }

local function cost(line)
  local price = prices[line.product]
  if not price then return nil, { unknown = line.product } end
  if line.quantity > 18 then return nil, { too_many = line.quantity } end
  return math.max(0, price * line.quantity - (line.coupon and line.coupon * line.quantity or 0))
end

return function(n)
  local lines, total = {}, 0
  for i = 0, 499 do
    lines[i + 1] = { product = products[i % 5 + 1], quantity = 1 + i % 20, coupon = i % 3 == 0 and i % 150 }
  end
  for round = 1, n do
    local larger = {}
    for i, line in ipairs(lines) do
      larger[i] = { product = line.product, quantity = line.quantity + round % 3, coupon = line.coupon }
    end
    for _, line in ipairs(larger) do
      local cents, problem = cost(line)
      total = total + (cents or -(problem.too_many or #problem.unknown))
    end
  end
  return total
end
