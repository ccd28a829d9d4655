fn main() {
    let _ = microcaml::microcaml! { match 1 with n when n -> 0 | _ -> 1 };
}
