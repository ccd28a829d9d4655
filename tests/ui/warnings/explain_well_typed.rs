#![deny(warnings)]

fn main() {
    let _ = microcaml::microcaml! {
        #![explain]
        fun x -> x + 1
    };
}
