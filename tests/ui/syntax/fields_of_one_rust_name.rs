microcaml::microcaml! {
    pub mod m { type t = A of { self : int; self_ : int } }
}

fn main() {}
