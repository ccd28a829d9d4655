fn main() {
    let prices = vec![1.5];
    let _ = microcaml::microcaml! { List.fold_left (+) 0 $prices };
}
