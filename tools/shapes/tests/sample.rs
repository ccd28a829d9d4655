//! A seeded sample of the shapes, at a size and with limits that an unoptimized build gets through.

use microcaml::Limits;
use microcaml::engine::Budget;
use microcaml_shapes::all;

const SOURCE_BYTES: usize = 20_000;
const BUDGET_BYTES: usize = 4 << 20;
const LIMIT_BYTES: usize = 512 << 10;

#[test]
fn no_shape_passes_its_memory_or_keeps_any() {
    let budget = Budget::new().work(1_000_000).memory(BUDGET_BYTES);
    let limits = Limits::new().steps(20_000).memory(LIMIT_BYTES);
    let mut random = fastrand::Rng::with_seed(0);
    let mut compiled = 0;
    for shape in random.choose_multiple(all(), 150) {
        let trial = shape.try_out(SOURCE_BYTES, &budget, &limits);
        compiled += usize::from(!trial.outcome.starts_with("MC"));
        assert!(trial.compiling.bytes <= 2 * BUDGET_BYTES as u64, "{shape:?} {trial:?}");
        assert!(trial.running.bytes <= 2 * LIMIT_BYTES as u64, "{shape:?} {trial:?}");
        assert!(trial.leaked <= 128 << 10, "{shape:?} {trial:?}");
    }
    assert!(compiled > 50, "only {compiled} got as far as running");
}

/// The meter can run out in the middle of any pass, which must then end without a panic.
#[test]
fn the_meter_may_run_out_anywhere() {
    let count =
        std::env::var("MICROCAML_SHAPES").map_or(120, |count| count.parse().unwrap_or(usize::MAX));
    let limits = Limits::new().steps(100);
    let mut random = fastrand::Rng::with_seed(1);
    for shape in random.choose_multiple(all(), count) {
        let whole = shape.try_out(200, &Budget::new().work(300_000), &limits).outcome;
        let mut work = random.u64(0..100);
        while work < 300_000 {
            let outcome = shape.try_out(200, &Budget::new().work(work), &limits).outcome;
            if outcome == whole && !outcome.starts_with("MC0023") {
                break;
            }
            // What is reported in the meantime must be true.
            assert!(
                outcome.starts_with("MC0023") || whole.starts_with("MC"),
                "{shape:?} at {work}: {outcome}"
            );
            work += 1 + random.u64(0..=work / 4);
        }
    }
}
