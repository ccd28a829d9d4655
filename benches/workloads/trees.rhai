fn make(depth) { if depth == 0 { [(), ()] } else { [make(depth - 1), make(depth - 1)] } }

fn size() { if this == () { 0 } else { 1 + this[0].size() + this[1].size() } }

fn run(n) {
    let kept = make(n);
    let total = 0;
    for depth in range(4, n + 1, 4) {
        for i in 0..(1 << (n - depth)) { total += make(depth).size(); }
    }
    total + kept.size()
}
