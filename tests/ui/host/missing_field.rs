struct Order {
    cents: u32,
}

fn main() {
    let order = Order { cents: 1 };
    let _ = microcaml::microcaml! { $order.grams + 1 };
}
