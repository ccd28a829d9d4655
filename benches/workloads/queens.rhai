fn is_safe(column, row) {
    for distance in 1..=row {
        let other = this[row - distance];
        if other == column || abs(other - column) == distance { return false; }
    }
    true
}

fn solutions(n, row) {
    if row == n { return 1; }
    let count = 0;
    for column in 0..n {
        if this.is_safe(column, row) {
            this[row] = column;
            count += this.solutions(n, row + 1);
        }
    }
    count
}

fn run(n) {
    let placed = [];
    placed.pad(n, 0);
    placed.solutions(n, 0)
}
