//! A pricing service on tokio. Requests and replies are JSON, the rules look prices up as they run,
//! and an edit to the rules takes effect without a restart.
//!
//! `cargo run --example service -- examples/scripts/quote.ml` answers each line of its input, such as
//! `{"id": 1, "lines": [{"sku": "tea", "count": 12}]}`.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use microcaml::Limits;
use microcaml::engine::{Host, Loader, PoolFunction, Serde};
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::sync::watch;
use tokio::task::{JoinSet, spawn_blocking};

type Quote = PoolFunction<fn(Serde<Value>) -> Serde<Value>>;

/// Stands for a database.
async fn price(sku: String) -> Result<u32> {
    tokio::time::sleep(Duration::from_millis(5)).await;
    match sku.as_str() {
        "tea" => Ok(250),
        "jam" => Ok(400),
        _ => bail!("{sku} is not sold here"),
    }
}

fn host() -> Host<'static> {
    Host::new().fallible_async_function("price", price).limits(Limits::new().steps(100_000))
}

async fn load(path: String, text: String) -> Result<Quote> {
    let link = move || Loader::new().host(&host()).compile(&path, text)?.pool(2, host);
    let pool = spawn_blocking(link).await??;
    pool.run().await?;
    Ok(pool.function("quote")?)
}

/// Calls that have begun end with the rules that they began with.
async fn reload(path: String, mut tried: String, rules: watch::Sender<Quote>) {
    loop {
        tokio::time::sleep(Duration::from_millis(50)).await;
        let Ok(text) = tokio::fs::read_to_string(&path).await else { continue };
        if text != tried {
            tried = text;
            match load(path.clone(), tried.clone()).await.map(|quote| rules.send(quote)) {
                Ok(_) => eprintln!("reloaded"),
                Err(error) => eprintln!("keeping the old rules: {error:#}"),
            }
        }
    }
}

async fn answer(quote: Quote, request: &str) -> Result<Value> {
    Ok(quote.call(Serde(serde_json::from_str(request)?)).await?.0)
}

#[tokio::main]
async fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("usage: service RULES.ml")?;
    let text = tokio::fs::read_to_string(&path).await?;
    let (sender, rules) = watch::channel(load(path.clone(), text.clone()).await?);
    tokio::spawn(reload(path, text, sender));

    let mut requests = BufReader::new(tokio::io::stdin()).lines();
    let mut answering = JoinSet::new();
    while let Some(request) = requests.next_line().await? {
        let quote = rules.borrow().clone();
        answering.spawn(async move {
            let reply = answer(quote, &request).await;
            println!("{}", reply.unwrap_or_else(|error| json!({ "error": format!("{error:#}") })));
        });
        while answering.try_join_next().is_some() {}
    }
    answering.join_all().await;
    Ok(())
}
