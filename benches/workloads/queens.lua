local abs = math.abs

local function is_safe(column, row, placed)
  for distance = 1, row do
    local other = placed[row - distance + 1]
    if other == column or abs(other - column) == distance then return false end
  end
  return true
end

local function solutions(n, row, placed)
  if row == n then return 1 end
  local count = 0
  for column = 0, n - 1 do
    if is_safe(column, row, placed) then
      placed[row + 1] = column
      count = count + solutions(n, row + 1, placed)
    end
  end
  return count
end

return function(n) return solutions(n, 0, {}) end
