//! From the IR to Rust functions, for `#![native]`.
//!
//! The output is source text for a module of its own, in which `rt` names the runtime. It mentions
//! nothing of the user's, so it needs neither spans nor hygiene.

mod body;
mod borrows;
mod calls;
mod frames;
mod operand;
mod operation;
mod slots;

use std::cell::{Cell, RefCell};
use std::fmt::Write;

use body::{Style, Writer};
use calls::{CallGraph, is_small_and_branching};
use frames::{SMALL_NODES, Unguarded, nodes};
use microcaml_runtime::code::{Address, FunctionId};
use microcaml_runtime::places::Places;
use microcaml_runtime::wire::Wire;
use operand::{Form, Operand};
pub use operation::primitive_path;

use crate::base::meter;
use crate::base::source::Sources;
use crate::ir::{Expr, Operation, Program, Rep, Site};

const ENTER: &str = "let inner = rt::native::enter(room)?;\n";
const INLINE: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";
const TAKE_FUEL: &str = "let mut fuel = rt::native::Fuel::take();";

/// What is known of the whole program before any of it is written.
struct Plan<'a> {
    program: &'a Program,
    sources: &'a Sources,
    /// Those that have been written so far.
    places: RefCell<Places>,
    last_place: Cell<u32>,
    graph: CallGraph,
    /// For each function, which variables hold a `&Value` that its caller keeps alive.
    borrowed: Vec<Vec<bool>>,
}

/// The Rust type that holds a value of `rep`.
pub fn rust_type(rep: Rep) -> &'static str {
    match rep {
        Rep::Int => "i64",
        Rep::Float => "f64",
        Rep::Boxed => "rt::Value",
    }
}

/// Whether the program has no top-level value and calls only functions that it names.
pub fn is_stateless(program: &Program) -> bool {
    let needs_state = |expr: &Expr| match expr {
        Expr::Operation(Operation::Primitive(primitive), ..) => primitive.takes_vm,
        Expr::Operation(operation, ..) => {
            matches!(
                operation,
                Operation::Apply
                    | Operation::Leave
                    | Operation::GetGlobal(_)
                    | Operation::SetGlobal(_)
                    | Operation::Constant(_)
            )
        }
        _ => false,
    };
    !program.functions.iter().any(|function| function.body.any(needs_state))
}

/// The items of the module: `PROGRAM`, and for each of `entries` a function `entry_N` that takes
/// the machine, the depth allowed, and its arguments as [`rust_type`] has them. The program
/// must have been lowered for native code. If this spends the meter, the text is worthless.
pub fn generate(program: &Program, sources: &Sources, entries: &[FunctionId]) -> String {
    let graph = CallGraph::new(program);
    if meter::is_spent() {
        return String::new();
    }
    let plan = Plan {
        program,
        sources,
        places: RefCell::default(),
        last_place: Cell::new(0),
        borrowed: borrows::infer(program, &graph, entries),
        graph,
    };
    if meter::is_spent() {
        return String::new();
    }
    let mut text = String::from(
        "use ::core::{clone::Clone, mem::drop, option::Option::*, result::Result::*};\n",
    );
    for group in plan.graph.groups.iter().filter(|group| !program.function(group[0]).is_removed()) {
        plan.write_group(group, &mut text);
    }
    let closures: Vec<String> =
        plan.graph.closures.iter().map(|id| plan.closure_entry(*id, &mut text)).collect();
    let mut places = Vec::new();
    plan.places.borrow().write(&mut places);
    let places = places.escape_ascii();
    let _ = writeln!(
        text,
        "static PLACES: rt::places::PackedPlaces = rt::places::PackedPlaces::new(b\"{places}\");"
    );
    let closures = closures.join(", ");
    let _ = writeln!(
        text,
        "pub static PROGRAM: rt::native::Native = rt::native::Native {{ places: &PLACES, globals: {}, functions: &[{closures}] }};",
        program.globals
    );
    for id in entries.iter().collect::<std::collections::BTreeSet<_>>() {
        plan.write_entry(*id, &mut text);
    }
    text
}

impl Plan<'_> {
    /// The number by which a failure names `site`, in the function `id`.
    fn place(&self, id: FunctionId, site: Site) -> u32 {
        let number = self.last_place.get() + 1;
        self.last_place.set(number);
        let places = &mut self.places.borrow_mut();
        self.program.add_places(
            site,
            self.program.function(id),
            Address(number),
            self.sources,
            places,
        );
        number
    }

    fn form_of_parameter(&self, id: FunctionId, index: usize) -> Form {
        let function = self.program.function(id);
        Form::of(
            function.variable(function.parameters[index]).rep,
            self.borrowed[id.index()][index],
        )
    }

    fn parameter_types(&self, id: FunctionId) -> impl Iterator<Item = &'static str> {
        (0..self.program.function(id).parameters.len())
            .map(move |index| self.form_of_parameter(id, index).rust_type())
    }

    /// How a function returns. The members of a group share one loop, and so one result type.
    fn result(&self, id: FunctionId) -> Rep {
        let own = self.program.function(id).result;
        let group = &self.graph.groups[self.graph.group_of[id.index()]];
        let is_agreed = group.iter().all(|other| self.program.function(*other).result == own);
        // What an unknown function gives is passed on as it is.
        if is_agreed && !self.graph.may_leave_call[id.index()] { own } else { Rep::Boxed }
    }

    fn names(&self, id: FunctionId) -> String {
        (0..self.program.function(id).parameters.len()).map(|index| format!("v{index}, ")).collect()
    }

    fn signature(&self, id: FunctionId) -> String {
        let parameters: String = self
            .parameter_types(id)
            .zip(0..)
            .map(|(ty, index)| format!("mut v{index}: {ty}, "))
            .collect();
        format!(
            "<'a, 'vm: 'a>(vm: &mut rt::Vm<'vm>, room: rt::native::Room, {parameters}) -> rt::Outcome<{}>",
            rust_type(self.result(id))
        )
    }

    /// Whether a call of its closure is one Rust call, and not two.
    fn is_inside_its_entry(&self, id: FunctionId) -> bool {
        self.graph.closures.binary_search(&id).is_ok()
            && !self.graph.is_leaf[id.index()]
            && self.graph.groups[self.graph.group_of[id.index()]].len() == 1
            && nodes(self.program, &[id]) <= SMALL_NODES
    }

    fn write_function(&self, id: FunctionId, text: &mut String) {
        let body = &self.program.function(id).body;
        let is_leaf = self.graph.is_leaf[id.index()];
        let has_fuel = is_leaf && self.graph.calls_itself[id.index()] && !body.any(Expr::is_loop);
        let signature = self.signature(id);
        let fuel = if has_fuel { TAKE_FUEL } else { "" };
        let enter = if self.program.function(id).is_piece { "let inner = room;\n" } else { ENTER };
        let write = |calls_copy| {
            let body = Writer::body(self, id, Style { has_fuel, calls_copy });
            format!("{enter}{fuel}'again: loop {{\n{body}}}\n")
        };
        // LLVM inlines no function into itself. With a copy to inline, base cases cost no call.
        let is_unrolled = !is_leaf && is_small_and_branching(id, body);
        if is_unrolled {
            let _ = writeln!(text, "{INLINE} fn copy_{}{signature} {{\n{}}}", id.0, write(false));
        }
        let mut text_of_body = write(is_unrolled);
        if self.is_inside_its_entry(id) {
            let _ = writeln!(text, "{INLINE} fn body_{}{signature} {{\n{text_of_body}}}", id.0);
            text_of_body = format!("body_{}(vm, room, {})", id.0, self.names(id));
        }
        let function = Unguarded {
            name: format!("function_{}", id.0),
            signature,
            arguments: self.names(id),
            body: text_of_body,
            nodes: nodes(self.program, &[id]),
            is_leaf,
            is_cold: self.program.function(id).is_piece && !body.any(Expr::is_loop),
        };
        text.push_str(&function.guarded());
    }

    /// Functions that call each other in tail position become one loop over an enum of calls.
    fn write_group(&self, group: &[FunctionId], text: &mut String) {
        if let [id] = *group {
            return self.write_function(id, text);
        }
        let leader = group[0].0;
        let mut variants = String::new();
        let mut arms = String::new();
        for &id in group {
            let types = self.parameter_types(id).collect::<Vec<_>>().join(", ");
            let call = format!("Call{leader}::To{}({})", id.0, self.names(id));
            let _ = write!(variants, "To{}({types}), ", id.0);
            let _ = writeln!(arms, "{call} => {{\n{}}}", Writer::body(self, id, Style::default()));
            let _ = writeln!(
                text,
                "#[inline] fn function_{}{} {{ group_{leader}(vm, room, {call}) }}",
                id.0,
                self.signature(id)
            );
        }
        let _ = writeln!(
            text,
            "enum Call{leader}<'a> {{ {variants} Never(::core::convert::Infallible, &'a ()) }}"
        );
        let result = rust_type(self.result(group[0]));
        let function = Unguarded {
            name: format!("group_{leader}"),
            signature: format!(
                "<'a, 'vm: 'a>(vm: &mut rt::Vm<'vm>, room: rt::native::Room, mut call: Call{leader}<'a>) -> rt::Outcome<{result}>"
            ),
            arguments: "call".to_owned(),
            body: format!(
                "{ENTER}'again: loop {{ match call {{\n{arms}Call{leader}::Never(never, _) => match never {{}}\n}} }}\n"
            ),
            nodes: nodes(self.program, group),
            is_leaf: false,
            is_cold: false,
        };
        text.push_str(&function.guarded());
    }

    fn call_with(
        &self,
        prefix: &str,
        id: FunctionId,
        argument: impl Fn(usize, Form) -> Operand,
    ) -> String {
        let pass = |index| {
            argument(index, self.form_of_parameter(id, index))
                .into(self.form_of_parameter(id, index))
                + ", "
        };
        format!(
            "{prefix}_{}(vm, room, {})",
            id.0,
            (0..self.program.function(id).parameters.len()).map(pass).collect::<String>()
        )
    }

    /// Writes the way in for a function's closures, and gives that with its arity.
    fn closure_entry(&self, id: FunctionId, text: &mut String) -> String {
        let function = self.program.function(id);
        let arity = function.arity;
        let count = function.parameters.len();
        let captures = |form| (arity..count).any(|index| self.form_of_parameter(id, index) == form);
        let is_unpacked = captures(Form::Owned) || !captures(Form::Borrowed);
        let is_inside = self.is_inside_its_entry(id);
        let call = self.call_with(if is_inside { "body" } else { "function" }, id, |index, _| {
            let form = if index < arity || is_unpacked { Form::Owned } else { Form::Borrowed };
            Operand::new(format!("a{index}"), form)
        });
        let result = Operand::new("result", Form::of(self.result(id), false)).into(Form::Owned);
        let [names, captured] = [0..arity, arity..count]
            .map(|range| String::from_iter(range.map(|index| format!("a{index}, "))));
        let captured = match is_unpacked {
            _ if count == arity => String::new(),
            true => format!("let [{captured}] = closure.unpack_after::<2, {}>();", count - arity),
            false => format!("let [_, _, {captured}] = closure.view();"),
        };
        let body = format!(
            "let [{names}] = rt::native::gather([first, second, third]); {captured} let result = {call}?; Ok({result})"
        );
        let values = "closure: rt::Value, first: rt::Value, second: rt::Value, third: rt::Value";
        let entry = Unguarded {
            name: format!("closure_{}", id.0),
            signature: format!(
                "(vm: &mut rt::Vm, room: rt::native::Room, {values}) -> rt::Outcome"
            ),
            arguments: "closure, first, second, third".to_owned(),
            body,
            nodes: 0,
            is_leaf: !is_inside,
            is_cold: false,
        };
        text.push_str(&entry.guarded());
        format!("rt::native::Function {{ arity: {arity}, entry: closure_{} }}", id.0)
    }

    fn write_entry(&self, id: FunctionId, text: &mut String) {
        let function = self.program.function(id);
        let reps: Vec<Rep> = function.parameter_reps().collect();
        let parameters: String = reps
            .iter()
            .zip(0..)
            .map(|(rep, index)| format!("v{index}: {}, ", rust_type(*rep)))
            .collect();
        let call = self.call_with("function", id, |index, _| {
            Operand::new(format!("v{index}"), Form::of(reps[index], false))
        });
        let wanted = Form::of(function.result, false);
        let result = Operand::new("result", Form::of(self.result(id), false)).into(wanted);
        let settled =
            Operand::new("rt::native::settle(vm, room, unwind)?", Form::Owned).into(wanted);
        let otherwise = if self.graph.may_leave_call[id.index()] {
            format!("Ok({settled})")
        } else {
            "Err(unwind)".to_owned()
        };
        let _ = writeln!(
            text,
            "#[inline(always)] pub fn entry_{}(vm: &mut rt::Vm, room: rt::native::Room, {parameters}) -> rt::Outcome<{}> {{",
            id.0,
            rust_type(function.result)
        );
        let _ = writeln!(
            text,
            "let outcome = {call}; match outcome {{ Ok(result) => Ok({result}), Err(unwind) => {otherwise} }} }}"
        );
    }
}
