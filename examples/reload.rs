//! Rules in a file that may be edited while the program runs. An edit that is ill-typed, or that
//! does not fit the host, is reported, and the old rules stay.
//!
//! `cargo run --example reload -- examples/scripts/shipping.ml` reads a weight in grams from each
//! line of input, and prints what it costs to ship.

use std::error::Error;
use std::{fs, io};

use microcaml::Limits;
use microcaml::engine::{Data, Function, Host, Script};

#[derive(Data)]
struct Parcel {
    grams: u32,
}

type Cost = Function<'static, fn(Parcel) -> u32>;

struct Rules {
    path: String,
    /// The text that was last tried, whether or not it was accepted.
    text: String,
    cost: Cost,
}

fn compile(path: &str, text: &str) -> Result<Cost, Box<dyn Error>> {
    let host = Host::new().value("base_fee", 300).limits(Limits::new().steps(100_000));
    Ok(Script::compile(path, text)?.link(&host)?.function("cost")?)
}

impl Rules {
    fn load(path: String) -> Result<Rules, Box<dyn Error>> {
        let text = fs::read_to_string(&path)?;
        Ok(Rules { cost: compile(&path, &text)?, path, text })
    }

    fn refresh(&mut self) -> Result<(), Box<dyn Error>> {
        let text = fs::read_to_string(&self.path)?;
        if text != self.text {
            self.text = text;
            self.cost = compile(&self.path, &self.text)?;
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut rules = Rules::load(std::env::args().nth(1).ok_or("usage: reload RULES.ml")?)?;
    for line in io::stdin().lines() {
        let parcel = Parcel { grams: line?.trim().parse()? };
        if let Err(error) = rules.refresh() {
            eprintln!("keeping the old rules:\n{error}");
        }
        match rules.cost.call(&parcel) {
            Ok(cents) => println!("{cents}"),
            Err(error) => println!("{error}"),
        }
    }
    Ok(())
}
