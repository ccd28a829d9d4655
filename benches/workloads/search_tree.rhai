// Rhai's arrays are copied whole, so nodes that versions share live in one pool, by index.
fn insert_key(key, tree) {
    if tree < 0 {
        this.push([-1, key, -1]);
    } else {
        let node = this[tree];
        if key == node[1] { return tree; }
        let side = if key < node[1] { 0 } else { 2 };
        node[side] = this.insert_key(key, node[side]);
        this.push(node);
    }
    this.len() - 1
}

fn has_key(key, tree) {
    while tree >= 0 && this[tree][1] != key {
        tree = if key < this[tree][1] { this[tree][0] } else { this[tree][2] };
    }
    tree >= 0
}

fn run(n) {
    let pool = [];
    let seed = 1;
    let tree = -1;
    let hits = 0;
    for i in 0..n {
        let key = seed % n;
        let larger = pool.insert_key(key, tree);
        if pool.has_key(key, tree) { hits += 1; }
        seed = seed * 48271 % 2147483647;
        tree = larger;
    }
    hits
}
