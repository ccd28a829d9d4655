fn main() {
    let items = [1, 2];
    let _ = microcaml::microcaml! { List.length $items };
}
