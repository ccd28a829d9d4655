return function(n)
  local parts = {}
  for i = 1, n do
    parts[#parts + 1] = "item " .. i
    parts[#parts + 1] = i % 10 == 0 and "\n" or ", "
  end
  return #table.concat(parts)
end
