return function(n)
  local width, sum = 1.0 / n, 0.0
  for i = 0, n - 1 do
    local x = (i + 0.5) * width
    sum = sum + 4.0 / (1.0 + x * x)
  end
  return math.floor(sum * width * 1e9)
end
