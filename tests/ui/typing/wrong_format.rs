fn main() {
    let _ = microcaml::microcaml! { Printf.sprintf "%d items" "three" };
}
