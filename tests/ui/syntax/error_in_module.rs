microcaml::microcaml! {
    pub mod rules {
        let fee cents = cents + "1"
    }
}

fn main() {
    let _ = rules::fee(1);
}
