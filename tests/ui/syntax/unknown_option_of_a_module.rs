microcaml::microcaml! {
    #![lang = "haskell"]
    pub mod rules { let fee = 1 }
}

fn main() {}
