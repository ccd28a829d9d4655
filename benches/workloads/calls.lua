return function(order)
  local quantity = order.quantity
  local total = order.cents * quantity
  if quantity >= 10 then total = total - total // 10 end
  if order.member and total > 1000 then return total - 250 end
  return total
end
