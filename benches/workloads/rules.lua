-- A term is a number, or a table of a name and two terms.
local rules = { add = {}, mul = {} }
for a = 0, 16 do
  rules.add[a], rules.mul[a] = {}, {}
  for b = 0, 16 do rules.add[a][b], rules.mul[a][b] = (a + b) % 17, a * b % 17 end
end

local function simplify(term)
  if type(term) == "number" then return term end
  local name, a, b = term[1], simplify(term[2]), simplify(term[3])
  local row = rules[name][a]
  return row and row[b] or { name, a, b }
end

local function build(depth, seed)
  if depth == 0 then return seed % 19 end
  return { seed % 3 == 0 and "mul" or "add", build(depth - 1, seed + 1), build(depth - 1, 2 * seed) }
end

local function weight(term)
  return type(term) == "number" and term or 1 + weight(term[2]) + weight(term[3])
end

return function(n)
  local total = 0
  for seed = 1, n do total = total + weight(simplify(build(8, seed))) end
  return total
end
