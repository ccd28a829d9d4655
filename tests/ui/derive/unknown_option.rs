#[derive(microcaml::Data)]
struct Job {
    #[microcaml(flatten)]
    name: String,
}

fn main() {}
