//! Pricing rules over borrowed orders. The Rust types need no derive and no `Clone`.

use std::collections::HashMap;

use microcaml::microcaml;

enum Tier {
    Guest,
    Member { years: u8 },
}

struct Line {
    cents: u32,
    quantity: u16,
}

struct Order {
    customer: String,
    tier: Tier,
    lines: Vec<Line>,
    coupon: Option<String>,
}

struct Coupons(HashMap<&'static str, u32>);

impl Coupons {
    fn worth(&self, code: &str) -> Result<u32, String> {
        self.0.get(code).copied().ok_or_else(|| format!("no coupon is called {code}"))
    }
}

fn price(order: &Order, coupons: &Coupons) -> Result<i64, microcaml::Error> {
    let worth = |code: String| coupons.worth(&code);
    microcaml! {
        type tier = $Tier = Guest | Member of { years : int }

        let line_total line =
            let full = line.cents * line.quantity in
            if line.quantity >= 10 then full * 95 / 100 else full

        let percent_off = function
            | Guest -> 0
            | Member { years } -> min 15 (5 + years);;

        let subtotal = List.fold_left (fun sum line -> sum + line_total line) 0 $order.lines in
        let coupon = match $order.coupon with Some (code : string) -> $worth code | None -> 0 in
        max 0 (subtotal * (100 - percent_off $order.tier) / 100 - coupon)
    }
}

fn main() {
    let coupons = Coupons(HashMap::from([("WELCOME", 500)]));
    let order = |customer: &str, tier, coupon: Option<&str>| Order {
        customer: customer.to_owned(),
        tier,
        lines: vec![Line { cents: 200, quantity: 10 }, Line { cents: 1100, quantity: 1 }],
        coupon: coupon.map(str::to_owned),
    };
    let orders = [
        order("walk-in", Tier::Guest, None),
        order("regular", Tier::Member { years: 5 }, Some("WELCOME")),
        order("hopeful", Tier::Guest, Some("FREE")),
    ];
    for order in &orders {
        match price(order, &coupons) {
            Ok(cents) => println!("{}: {}.{:02}", order.customer, cents / 100, cents % 100),
            Err(error) => println!("{}: {}", order.customer, error.message()),
        }
    }
}
