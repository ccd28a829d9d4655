microcaml::microcaml! {
    pub mod m { let v = { crate = 1; crate_ = 2 } }
}

fn main() {}
