fn main() {
    let _ = microcaml::microcaml! { function Some x | None -> 0 };
}
