fn run(n) {
    let width = 1.0 / n.to_float();
    let sum = 0.0;
    for i in 0..n {
        let x = (i.to_float() + 0.5) * width;
        sum += 4.0 / (1.0 + x * x);
    }
    (sum * width * 1e9).to_int()
}
