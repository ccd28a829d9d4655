use microcaml::engine::{Callback, Host};

fn main() {
    let rate = 3;
    let _ = Host::new().function("rate", || rate).function("on", |_: Callback<fn(i64)>| {});
}
