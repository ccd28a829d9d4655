fn build(depth) {
    if depth == 0 { return ["input"]; }
    switch depth % 3 {
        0 => ["add", build(depth - 1), ["multiply", ["number", depth], build(depth - 1)]],
        1 => ["multiply", build(depth - 1), ["add", build(depth - 1), ["number", 1]]],
        _ => ["if_even", build(depth - 1), ["number", depth], build(depth - 1)],
    }
}

fn value(input) {
    switch this[0] {
        "number" => this[1],
        "input" => input,
        "add" => this[1].value(input) + this[2].value(input),
        "multiply" => this[1].value(input) * this[2].value(input) % 1009,
        _ => if this[1].value(input) % 2 == 0 { this[2].value(input) } else { this[3].value(input) },
    }
}

fn run(n) {
    let program = build(9);
    let total = 0;
    for input in 1..=n { total += program.value(input); }
    total
}
