const TYPE: &str = microcaml::type_of! { $rate +. 1 };

fn main() {}
