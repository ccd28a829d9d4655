struct Order {
    cents: u32,
}

fn main() {
    let order = Order { cents: 1 };
    let _ = microcaml::microcaml! { if $order.cents then 1 else 0 };
}
