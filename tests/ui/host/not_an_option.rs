fn main() {
    let limit = 3;
    let _ = microcaml::microcaml! { match $limit with Some n -> n | None -> 0 };
}
