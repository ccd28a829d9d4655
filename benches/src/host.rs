//! What it costs a loaded script to cross to Rust and back, beside Lua.

use std::cell::{Cell, OnceCell};
use std::hint::black_box;
use std::rc::Rc;
use std::time::Instant;

use microcaml::engine::{Callback, Data, Host, Script};

use crate::Result;
use crate::engines::source;
use crate::table::{Target, print_target};

const CALLS: i64 = 200_000;
const ROUNDS: usize = 30;

#[derive(Data, Clone, Default)]
#[microcaml(opaque)]
struct Door(Rc<Cell<i64>>);

impl mlua::UserData for Door {}

fn sum<E>(call: impl Fn(i64) -> std::result::Result<i64, E>) -> std::result::Result<i64, E> {
    (0..CALLS).try_fold(0, |total, n| Ok(total + call(black_box(n))?))
}

/// They take turns, and the best time of each counts.
fn compare(
    what: &str,
    ours: impl Fn() -> std::result::Result<i64, microcaml::Error>,
    theirs: impl Fn() -> mlua::Result<i64>,
) -> Result<()> {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let (answer, middle) = (ours()?, Instant::now());
        if answer != theirs()? {
            return Err(format!("Lua disagrees on {what}").into());
        }
        best[1] = best[1].min(middle.elapsed().as_secs_f64());
        best[0] = best[0].min((middle - start).as_secs_f64());
    }
    let nanoseconds = best[0] * 1e9 / CALLS as f64;
    let what = format!("{what} ({nanoseconds:.0} ns), Lua / engine");
    print_target(&what, best[1] / best[0], Target::AtLeast(3.0));
    Ok(())
}

pub fn print() -> Result<()> {
    type Handler = Callback<fn(i64) -> i64>;
    let handler: Rc<OnceCell<Handler>> = Rc::default();
    let kept = handler.clone();
    let host = Host::new()
        .function("knock", |door: Door| door.0.get())
        .function("on", move |handler| drop(kept.set(handler)))
        .function("add", |a: i64, b: i64| a + b);
    let instance = Script::compile("host.ml", &source("host", "ml")?)?.link(&host)?;
    instance.run()?;
    let handler = handler.get().ok_or("the script gave no callback")?;
    let visit = instance.function::<fn(Door, i64) -> i64>("visit")?;
    let repeat = instance.function::<fn(i64) -> i64>("repeat")?;

    let lua = mlua::Lua::new();
    let lua_handler: Rc<OnceCell<mlua::Function>> = Rc::default();
    let (globals, kept) = (lua.globals(), lua_handler.clone());
    globals
        .set("knock", lua.create_function(|_, door: mlua::UserDataRef<Door>| Ok(door.0.get()))?)?;
    globals.set("on", lua.create_function(move |_, handler| Ok(kept.set(handler).is_ok()))?)?;
    globals.set("add", lua.create_function(|_, (a, b): (i64, i64)| Ok(a + b))?)?;
    lua.load(source("host", "lua")?).exec()?;
    let lua_handler = lua_handler.get().ok_or("Lua gave no callback")?;
    let lua_visit: mlua::Function = globals.get("visit")?;
    let lua_repeat: mlua::Function = globals.get("repeat_")?;

    let door = Door::default();
    compare(
        "a call with an opaque argument",
        || sum(|n| visit.call(&door, n)),
        || sum(|n| lua_visit.call((door.clone(), n))),
    )?;
    let wrapped = lua.create_userdata(door.clone())?;
    compare(
        "the same, if Lua's is wrapped in advance",
        || sum(|n| visit.call(&door, n)),
        || sum(|n| lua_visit.call((&wrapped, n))),
    )?;
    compare("a callback", || sum(|n| handler.call(n)), || sum(|n| lua_handler.call(n)))?;
    compare("a call of a host function", || repeat.call(CALLS), || lua_repeat.call(CALLS))
}
