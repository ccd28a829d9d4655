-- Lua's own tables, which are neither ordered nor persistent.
return function(n)
  local vocabulary, words, counts, seed, total = {}, {}, {}, 1, 0
  for i = 0, 1999 do vocabulary[i] = "w" .. i * i end
  for _ = 1, n do
    local word = vocabulary[seed % 2000]
    words[word] = (words[word] or 0) + 1
    seed = seed * 48271 % 2147483647
  end
  for _, count in pairs(words) do counts[count] = (counts[count] or 0) + 1 end
  for count, many in pairs(counts) do total = total + count * many * many end
  return total
end
