local function build(depth)
  if depth == 0 then return { "input" } end
  if depth % 3 == 0 then
    return { "add", build(depth - 1), { "multiply", { "number", depth }, build(depth - 1) } }
  elseif depth % 3 == 1 then
    return { "multiply", build(depth - 1), { "add", build(depth - 1), { "number", 1 } } }
  end
  return { "if_even", build(depth - 1), { "number", depth }, build(depth - 1) }
end

local function eval(input, expr)
  local kind = expr[1]
  if kind == "number" then return expr[2] end
  if kind == "input" then return input end
  if kind == "add" then return eval(input, expr[2]) + eval(input, expr[3]) end
  if kind == "multiply" then return eval(input, expr[2]) * eval(input, expr[3]) % 1009 end
  if eval(input, expr[2]) % 2 == 0 then return eval(input, expr[3]) end
  return eval(input, expr[4])
end

return function(n)
  local program, total = build(9), 0
  for input = 1, n do total = total + eval(input, program) end
  return total
end
