fn main() {
    let _ = microcaml::microcaml! { match 1 with 0 -> "zero" | "one" -> "one" | _ -> "many" };
}
