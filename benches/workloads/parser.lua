-- A parser gives the next position and a value, or nil.
local function give(value) return function(_, at) return at, value end end

local function bind(first, after)
  return function(text, at)
    local later, value = first(text, at)
    if later then return after(value)(text, later) end
  end
end

local function either(first, second)
  return function(text, at)
    local later, value = first(text, at)
    if later then return later, value end
    return second(text, at)
  end
end

local function satisfy(test)
  return function(text, at)
    local c = text:byte(at + 1)
    if c and test(c) then return at + 1, c end
  end
end

local function symbol(wanted)
  local code = wanted:byte()
  return satisfy(function(c) return c == code end)
end

local function map(change, parser) return bind(parser, function(value) return give(change(value)) end) end

local some
local function many(parser) return either(some(parser), give(false)) end
function some(parser)
  return bind(parser, function(first)
    return bind(many(parser), function(rest) return give({ first, rest }) end)
  end)
end

local digit = map(function(c) return c - 48 end, satisfy(function(c) return c >= 48 and c <= 57 end))
local number = map(function(digits)
  local total = 0
  while digits do total, digits = 10 * total + digits[1], digits[2] end
  return total
end, some(digit))

local function chain(operand, operator)
  local function after(left)
    return either(bind(operator, function(apply)
      return bind(operand, function(right) return after(apply(left, right)) end)
    end), give(left))
  end
  return bind(operand, after)
end

local plus = bind(symbol("+"), function() return give(function(a, b) return (a + b) % 10007 end) end)
local times = bind(symbol("*"), function() return give(function(a, b) return a * b % 10007 end) end)

local product, atom
local function sum(text, at) return chain(product, plus)(text, at) end
function product(text, at) return chain(atom, times)(text, at) end
function atom(text, at)
  return either(number, bind(symbol("("), function()
    return bind(sum, function(value) return bind(symbol(")"), function() return give(value) end) end)
  end))(text, at)
end

local function formula(depth)
  if depth == 0 then return "417" end
  return "(" .. formula(depth - 1) .. "+23*" .. formula(depth - 1) .. ")*" .. depth
end

return function(n)
  local text, total = formula(8), 0
  for _ = 1, n do
    local length, value = sum(text, 0)
    total = total + value + length
  end
  return total
end
