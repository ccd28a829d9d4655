microcaml::microcaml! {
    pub mod m { type t = Self | Self_ }
}

fn main() {}
