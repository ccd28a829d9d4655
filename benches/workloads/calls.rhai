fn price(order) {
    let total = order.cents * order.quantity;
    if order.quantity >= 10 { total -= total / 10; }
    if order.member && total > 1000 { total - 250 } else { total }
}
