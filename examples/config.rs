//! A configuration file with types. Each mistake is reported with its line and its field.
//!
//! `cargo run --example config -- examples/scripts/proxy.ml`

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use microcaml::engine::{Data, Host, Loader};
use microcaml::{AsText, Limits};

#[derive(Data)]
#[microcaml(deny_unknown_fields)]
struct Config {
    balance: Balance,
    upstreams: BTreeMap<String, Upstream>,
    #[microcaml(default)]
    timeout: Option<Duration>,
}

#[derive(Data, Debug)]
enum Balance {
    RoundRobin,
    LeastBusy,
}

#[derive(Data)]
#[microcaml(deny_unknown_fields)]
struct Upstream {
    #[microcaml(with = AsText)]
    address: IpAddr,
    port: u16,
}

fn read() -> Result<Config> {
    let path = std::env::args().nth(1).context("usage: config FILE.ml")?;
    let text = std::fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    let host = Host::new().declare::<Config>().limits(Limits::new().steps(100_000));
    let instance = Loader::new().host(&host).compile(&path, text)?.link(&host)?;
    Ok(instance.result()?.get()?)
}

fn main() -> ExitCode {
    let Ok(config) = read().map_err(|error| eprintln!("{error:#}")) else {
        return ExitCode::FAILURE;
    };
    println!("{:?}, timeout {:?}", config.balance, config.timeout);
    for (name, Upstream { address, port }) in &config.upstreams {
        println!("{name} is {address}:{port}");
    }
    ExitCode::SUCCESS
}
