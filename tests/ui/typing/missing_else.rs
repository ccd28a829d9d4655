fn main() {
    let _ = microcaml::microcaml! { fun n -> if n > 0 then 1 };
}
