//! The memory of a pool in which many calls wait at once.

use std::sync::Arc;

use microcaml::engine::{Host, Script};
use tokio::sync::Barrier;
use tokio::task::JoinSet;

use crate::Result;
use crate::engines::peak_kibibytes;
use crate::table::{TARGETS_HEADER, Target, print_target};

const CALLS: usize = 10_000;
const THREADS: usize = 2;

/// No call returns until all are waiting, each inside `List.map`. The figure is the whole process's.
pub fn print() -> Result<()> {
    let text = "let total skus = List.fold_left (+) 0 (List.map (fun sku -> 2 * $stock sku) skus)";
    let everyone = Arc::new(Barrier::new(CALLS));
    let pool = Script::compile("stock.ml", text)?.pool(THREADS, move || {
        let everyone = everyone.clone();
        Host::new().async_function("stock", move |sku: String| {
            let everyone = everyone.clone();
            async move {
                everyone.wait().await;
                sku.len()
            }
        })
    })?;
    let total = pool.function::<fn(Vec<&'static str>) -> u32>("total")?;
    let calls = async {
        JoinSet::from_iter((0..CALLS).map(|_| total.call(vec!["tea", "salt"]))).join_all().await
    };
    let totals = tokio::runtime::Builder::new_current_thread().build()?.block_on(calls);
    if let Some(wrong) = totals.into_iter().find(|total| *total != Ok(14)) {
        return Err(format!("a call gave {wrong:?}").into());
    }
    let megabytes = peak_kibibytes()? * 1024.0 / 1e6;
    println!("{TARGETS_HEADER}");
    print_target("10,000 calls waiting on two threads, MB", megabytes, Target::AtMost(500.0));
    Ok(())
}
