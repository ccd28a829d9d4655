fn main() {
    let _ = microcaml::microcaml! { let count n = if n = 0 then 0 else count (n - 1) in count 3 };
}
