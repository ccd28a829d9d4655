//! Collects the IR of a program as a front end lowers it, and runs the passes that finish it.

use std::sync::Arc;

use microcaml_runtime::code::{FunctionId, Global};

use super::optimize::{self, Outlook, Passes, Reading};
use super::{
    Choice, Expr, Function, Local, Program, Rep, Statement, Variable, lift, liveness, references,
    split, toll,
};
use crate::base::diagnostic::Diagnostic;
use crate::base::host::AccessUse;
use crate::base::meter;
use crate::base::source::Span;

/// What the passes keep for each.
const BYTES_PER_VARIABLE: usize = 24;
const BYTES_PER_FUNCTION: usize = 96;

/// A trace shows this many characters of a function's name.
const LONGEST_NAME: usize = 100;
const TOP_LEVEL: &str = "<top level>";

/// A program, ready for a back end.
#[derive(Debug)]
pub struct Lowered {
    /// Its functions.
    pub program: Program,
    /// Runs its phrases. It takes a value for each requirement, and gives that of the last phrase.
    pub main: FunctionId,
    /// A function for each export that was asked for.
    pub exports: Vec<FunctionId>,
    /// Each place where it reaches outside itself, in order.
    pub accesses: Vec<AccessUse>,
}

/// What a program is lowered for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// The evaluator, as a whole program.
    #[default]
    Evaluator,
    /// The evaluator, as a phrase whose definitions later ones may use.
    Toplevel,
    /// Rust functions, none of which may be too large for rustc.
    Native,
}

/// How programs are finished, and the numbers that earlier ones have taken. Only a REPL has those.
#[derive(Default)]
pub(crate) struct Linkage {
    pub(crate) target: Target,
    pub(crate) passes: Passes,
    globals: u32,
    functions: u32,
}

impl Linkage {
    pub(crate) fn builder(&self) -> Builder {
        Builder {
            program: Program {
                first: self.functions,
                functions: Vec::new(),
                globals: self.globals,
                inlinings: Vec::new(),
            },
            variables: Vec::new(),
            tests_identity: false,
            before_lowering: Reading::now(),
            choices: 0,
            unnamed: "(fun)".into(),
        }
    }

    pub(crate) fn finish(
        &mut self,
        builder: Builder,
        main: FunctionId,
        exports: Vec<FunctionId>,
    ) -> Result<Lowered, Diagnostic> {
        let Builder { mut program, mut variables, tests_identity, before_lowering, .. } = builder;
        program.functions[(main.0 - program.first) as usize].name = TOP_LEVEL.into();
        let place = program.function(main).span;
        meter::verdict(place)?;
        references::unbox(&mut program.functions, &mut variables);
        lift::close_functions(&mut program, &variables)?;
        // Before inlining, which lengthens paths that a call may not take.
        toll::charge_long_stretches(&mut program, main);
        let is_open = self.target == Target::Toplevel;
        let outlook = Outlook {
            main,
            exports: &exports,
            is_open,
            tests_identity: tests_identity || is_open,
            before_lowering,
        };
        optimize::optimize(&mut program, &outlook, self.passes);
        meter::verdict(place)?;
        if self.target == Target::Native {
            split::split_large_functions(&mut program);
            meter::verdict(place)?;
        }
        program.functions.iter_mut().for_each(liveness::mark_last_uses);
        meter::verdict(place)?;
        self.functions += program.functions.len() as u32;
        self.globals = program.globals;
        Ok(Lowered { program, main, exports, accesses: Vec::new() })
    }
}

/// Collects a program while a front end lowers it. Until `finish`, a function may use the
/// variables of those around it, and calls and closures list none of them.
pub(crate) struct Builder {
    program: Program,
    variables: Vec<Variable>,
    /// Whether the program could tell a value from a copy of it.
    tests_identity: bool,
    before_lowering: Reading,
    choices: u32,
    /// What a function is called that has no name of its own.
    unnamed: Arc<str>,
}

impl Builder {
    pub(crate) fn global(&mut self) -> Global {
        self.program.new_global()
    }

    pub(crate) fn local(&mut self, rep: Rep) -> Local {
        meter::keep(BYTES_PER_VARIABLE);
        Variable::new(rep).declare(&mut self.variables)
    }

    pub(crate) fn mutable_local(&mut self, rep: Rep) -> Local {
        let local = self.local(rep);
        self.variables[local.index()].is_mutable = true;
        local
    }

    pub(crate) fn note_reference(&mut self, local: Local, content: Rep) {
        self.variables[local.index()].content = Some(content);
    }

    pub(crate) fn note_identity_test(&mut self) {
        self.tests_identity = true;
    }

    pub(crate) fn choice(&mut self) -> Choice {
        self.choices += 1;
        Choice(self.choices)
    }

    /// A variable that holds `value` from here on, which is a new one unless `value` already is one.
    pub(crate) fn hold(&mut self, value: Expr, rep: Rep, statements: &mut Vec<Statement>) -> Local {
        match value {
            Expr::Read(local, _) if !self.variables[local.index()].is_mutable => local,
            _ => {
                let local = self.local(rep);
                statements.push(Statement::Let(local, value));
                local
            }
        }
    }

    /// Numbers a function, so that it can be called before it is defined.
    pub(crate) fn declare(&mut self, span: Span) -> FunctionId {
        meter::keep(BYTES_PER_FUNCTION);
        self.program.add(Function::empty(self.unnamed.clone(), span))
    }

    fn function_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.program.functions[(id.0 - self.program.first) as usize]
    }

    pub(crate) fn result_of(&self, id: FunctionId) -> Rep {
        self.program.function(id).result
    }

    /// That of the innermost function with a name that is being lowered. Empty if there is none.
    pub(crate) fn enclosing_name(&self) -> &str {
        self.unnamed.trim_end_matches("(fun)").trim_end_matches('.')
    }

    pub(crate) fn name(&mut self, id: FunctionId, name: &str) {
        let name: String = name.chars().take(LONGEST_NAME).collect();
        meter::keep(2 * (BYTES_PER_VARIABLE + name.len()));
        self.function_mut(id).name = name.into();
    }

    pub(crate) fn name_after(&mut self, id: FunctionId, model: FunctionId) {
        self.function_mut(id).name = self.program.function(model).name.clone();
    }

    /// Names the functions that are declared from now on after `outer`, unless that has no name
    /// either. Gives what [`Builder::leave`] takes.
    pub(crate) fn enter(&mut self, outer: FunctionId) -> Arc<str> {
        let name = &self.program.function(outer).name;
        let inner =
            if *name == self.unnamed { name.clone() } else { format!("{name}.(fun)").into() };
        std::mem::replace(&mut self.unnamed, inner)
    }

    pub(crate) fn leave(&mut self, unnamed: Arc<str>) {
        self.unnamed = unnamed;
    }

    pub(crate) fn define(
        &mut self,
        id: FunctionId,
        parameters: Vec<Local>,
        result: Rep,
        body: Expr,
    ) {
        let function = self.function_mut(id);
        function.arity = parameters.len();
        function.parameters = parameters;
        function.result = result;
        function.body = body;
    }
}
