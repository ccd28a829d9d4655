-- A term is a name, or a table of a symbol and its arguments. Lua programs fail by returning false.
local function matching(bound, pattern, term)
  if type(pattern) == "string" then
    bound[pattern] = term
    return true
  end
  if pattern[1] ~= term[1] then return false end
  for i = 2, #pattern do
    if not matching(bound, pattern[i], term[i]) then return false end
  end
  return true
end

local zero = { "zero" }
local rules = {
  { { "fact", zero }, { "next", zero } },
  { { "fact", { "next", "x" } }, { "mul", { "next", "x" }, { "fact", "x" } } },
  { { "mul", zero, "y" }, zero },
  { { "mul", { "next", "x" }, "y" }, { "add", "y", { "mul", "x", "y" } } },
  { { "add", zero, "y" }, "y" },
  { { "add", { "next", "x" }, "y" }, { "next", { "add", "x", "y" } } },
}

local function normal(bound, pattern)
  if type(pattern) == "string" then return bound[pattern] end
  local term = { pattern[1] }
  for i = 2, #pattern do term[i] = normal(bound, pattern[i]) end
  local found = {}
  for _, rule in ipairs(rules) do
    if matching(found, rule[1], term) then return normal(found, rule[2]) end
  end
  return term
end

local function of_int(n) return n == 0 and zero or { "next", of_int(n - 1) } end
local function to_int(term) return term[1] == "next" and 1 + to_int(term[2]) or 0 end

return function(n)
  local total = 0
  for round = 1, n do total = total + to_int(normal({}, { "fact", of_int(4 + round % 3) })) end
  return total
end
