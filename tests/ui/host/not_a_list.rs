fn main() {
    let prices = 3;
    let _ = microcaml::microcaml! { List.fold_left (+) 0 $prices };
}
