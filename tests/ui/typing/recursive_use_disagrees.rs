fn main() {
    let _ = microcaml::microcaml! { let rec f = fun x -> if x then f 1 else 0 in f true };
}
