#[derive(microcaml::Data)]
struct Job {
    name: String,
    log: std::fs::File,
}

fn main() {}
