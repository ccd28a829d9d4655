let total = $order.cents * $order.quantity in
let total = if $order.quantity >= 10 then total - total / 10 else total in
if $order.member && total > 1000 then total - 250 else total
