//! Calls from Rust into a pricing rule on a struct.

use std::hint::black_box;

use microcaml::{Error, include_microcaml};

#[derive(Clone)]
pub struct Order {
    cents: i64,
    quantity: i64,
    member: bool,
}

fn orders() -> [Order; 64] {
    std::array::from_fn(|i| Order {
        cents: 100 + 7 * i as i64,
        quantity: 1 + i as i64 % 16,
        member: i % 3 == 0,
    })
}

fn total<T, E>(
    calls: i64,
    orders: &[T; 64],
    mut price: impl FnMut(&T) -> Result<i64, E>,
) -> Result<i64, E> {
    (0..calls as usize).try_fold(0, |total, i| Ok(total + price(black_box(&orders[i % 64]))?))
}

pub fn by_hand(calls: i64) -> i64 {
    let price = |order: &Order| {
        let total = order.cents * order.quantity;
        let total = if order.quantity >= 10 { total - total / 10 } else { total };
        Ok::<_, std::convert::Infallible>(if order.member && total > 1000 {
            total - 250
        } else {
            total
        })
    };
    let Ok(total) = total(calls, &orders(), price);
    total
}

pub fn native(calls: i64) -> Result<i64, Error> {
    total(calls, &orders(), |order| include_microcaml!(#![native] "workloads/price.ml"))
}

pub fn evaluator(calls: i64) -> Result<i64, Error> {
    total(calls, &orders(), |order| include_microcaml!("workloads/price.ml"))
}

impl mlua::UserData for Order {
    fn add_fields<F: mlua::UserDataFields<Order>>(fields: &mut F) {
        fields.add_field_method_get("cents", |_, order| Ok(order.cents));
        fields.add_field_method_get("quantity", |_, order| Ok(order.quantity));
        fields.add_field_method_get("member", |_, order| Ok(order.member));
    }
}

/// Each order is handed to Lua once, not once a call.
pub fn lua(calls: i64, lua: &mlua::Lua, price: &mlua::Function) -> mlua::Result<i64> {
    total(calls, &orders().map(|order| lua.create_userdata(order)), |order| {
        price.call(order.as_ref().map_err(Clone::clone)?)
    })
}

pub fn register(engine: &mut rhai::Engine) {
    engine.register_get("cents", |order: &mut Order| order.cents);
    engine.register_get("quantity", |order: &mut Order| order.quantity);
    engine.register_get("member", |order: &mut Order| order.member);
}

pub fn rhai(
    calls: i64,
    engine: &rhai::Engine,
    script: &rhai::AST,
) -> Result<i64, Box<rhai::EvalAltResult>> {
    let mut scope = rhai::Scope::new();
    total(calls, &orders(), |order| engine.call_fn(&mut scope, script, "price", (order.clone(),)))
}
