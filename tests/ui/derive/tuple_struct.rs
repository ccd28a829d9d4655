#[derive(microcaml::Data)]
struct Point(f64, f64);

fn main() {}
