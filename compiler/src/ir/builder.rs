//! Collects the IR of a program as a front end lowers it, and runs the passes that finish it.

use std::sync::Arc;

use foldhash::HashMap;
use microcaml_runtime::code::{FunctionId, Global};

use super::{
    Choice, Expr, Function, Local, Program, Rep, Statement, Variable, lift, liveness, references,
    toll,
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

/// The numbers that earlier programs have taken. Only a REPL has earlier ones.
#[derive(Default)]
pub(crate) struct Linkage {
    globals: u32,
    functions: u32,
}

impl Linkage {
    pub(crate) fn builder(&self) -> Builder {
        Builder {
            program: Program { first: self.functions, functions: Vec::new() },
            variables: Vec::new(),
            references: HashMap::default(),
            choices: 0,
            globals: self.globals,
            unnamed: "(fun)".into(),
        }
    }

    pub(crate) fn finish(
        &mut self,
        builder: Builder,
        main: FunctionId,
        exports: Vec<FunctionId>,
    ) -> Result<Lowered, Diagnostic> {
        let Builder { mut program, mut variables, references, globals, .. } = builder;
        program.functions[(main.0 - program.first) as usize].name = TOP_LEVEL.into();
        let place = program.function(main).span;
        meter::verdict(place)?;
        references::unbox(&mut program, &mut variables, references);
        lift::close_functions(&mut program, &variables)?;
        toll::charge_long_stretches(&mut program, main);
        program.functions.iter_mut().for_each(liveness::mark_last_uses);
        meter::verdict(place)?;
        self.functions += program.functions.len() as u32;
        self.globals = globals;
        Ok(Lowered { program, main, exports, accesses: Vec::new() })
    }
}

/// Collects a program while a front end lowers it. Until `finish`, a function may use the
/// variables of those around it, and calls and closures list none of them.
pub(crate) struct Builder {
    program: Program,
    variables: Vec<Variable>,
    /// The variables that are bound to a new reference, with the kind of its content.
    references: HashMap<Local, Rep>,
    choices: u32,
    globals: u32,
    /// What a function is called that has no name of its own.
    unnamed: Arc<str>,
}

impl Builder {
    pub(crate) fn global(&mut self) -> Global {
        self.globals += 1;
        Global(self.globals - 1)
    }

    pub(crate) fn local(&mut self, rep: Rep) -> Local {
        meter::keep(BYTES_PER_VARIABLE);
        self.variables.push(Variable { rep, is_mutable: false });
        Local(self.variables.len() as u32 - 1)
    }

    pub(crate) fn mutable_local(&mut self, rep: Rep) -> Local {
        let local = self.local(rep);
        self.variables[local.index()].is_mutable = true;
        local
    }

    pub(crate) fn note_reference(&mut self, local: Local, content: Rep) {
        self.references.insert(local, content);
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
        let Program { first, functions } = &mut self.program;
        meter::keep(BYTES_PER_FUNCTION);
        meter::push(
            functions,
            Function {
                parameters: Vec::new(),
                arity: 0,
                variables: Vec::new(),
                result: Rep::Boxed,
                body: Expr::UNIT,
                span,
                name: self.unnamed.clone(),
            },
        );
        FunctionId(*first + functions.len() as u32 - 1)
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
