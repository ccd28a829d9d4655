//! What the type variables of a script stand for in Rust.

use std::collections::HashSet;

use microcaml_compiler::{Signature, Type};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Converter, Direction, Form, Sort, Variable};
use crate::names::{self, local};

impl Converter<'_> {
    /// The variables of `ty` that Rust can choose. Rows are not among them, nor are weak variables.
    pub(super) fn free_variables(&mut self, ty: Type, found: &mut Vec<Type>) {
        let parts = match self.sort(ty) {
            Sort::Variable(variable) => {
                return found.extend((!found.contains(&variable)).then_some(variable));
            }
            Sort::Declared(id, arguments) => self.facts.used_arguments(id, &arguments),
            _ => self.parts(ty),
        };
        parts.into_iter().for_each(|part| self.free_variables(part, found));
    }

    /// Leaves the variables of a macro's result to rustc, and gives the statements that do so.
    pub(crate) fn infer_variables(&mut self, ty: Type) -> Vec<TokenStream> {
        let mut found = Vec::new();
        let runtime = self.typed.runtime;
        self.free_variables(ty, &mut found);
        found.retain(|variable| !self.variables.contains_key(variable));
        let declare = |(index, variable)| {
            let name = local(format_args!("variable{index}"));
            self.variables.insert(variable, Variable::Inferred(name.clone()));
            quote!(let #name = #runtime::convert::Variable::new(|| loop {});)
        };
        found.into_iter().enumerate().map(declare).collect()
    }

    /// Makes generic parameters of the variables of a module's function, and gives their bounds.
    pub(crate) fn generic_variables(&mut self, ty: Type, result: Type) -> Vec<TokenStream> {
        let mut found = Vec::new();
        let runtime = self.typed.runtime;
        self.free_variables(ty, &mut found);
        found.retain(|variable| self.types().is_generic(*variable));
        let lifetime = self.gives_function(result).then(|| quote!(+ 'static));
        let names: Vec<Ident> = (0..found.len()).map(names::type_parameter).collect();
        self.variables =
            found.into_iter().zip(names.iter().cloned().map(Variable::Generic)).collect();
        names.iter().map(|name| quote!(#name: #runtime::convert::Plain #lifetime)).collect()
    }

    /// Whether `ty` has a variable that nothing stands for yet.
    pub(crate) fn has_type_variable(&mut self, ty: Type) -> bool {
        match self.sort(ty) {
            Sort::Variable(variable) => !self.variables.contains_key(&variable),
            _ => self.parts(ty).into_iter().any(|part| self.has_type_variable(part)),
        }
    }

    /// The data that crosses for a capture of type `ty`. A parameter that is a function is a callback,
    /// whose own parameters come from Rust.
    pub(crate) fn crossings(&mut self, ty: Type) -> Vec<(Type, Direction)> {
        let Signature { parameters, result } = self.types().uncurry(ty);
        let mut crossings = vec![(result, Direction::ToScript)];
        for parameter in parameters {
            let Signature { parameters: given, result: taken } = self.types().uncurry(parameter);
            crossings.extend(given.into_iter().map(|ty| (ty, Direction::ToScript)));
            crossings.push((taken, Direction::ToRust));
        }
        crossings
    }

    /// Makes an opaque type of each variable that the `captures` both give and take. Gives the
    /// statements that do so, and the variables whose values go nowhere.
    pub(crate) fn pass_on_variables(
        &mut self,
        captures: &[Type],
    ) -> (Vec<TokenStream>, HashSet<Type>) {
        let mut given = Vec::new();
        let mut taken = Vec::new();
        for (ty, direction) in
            captures.iter().flat_map(|ty| self.crossings(*ty)).collect::<Vec<_>>()
        {
            self.free_variables(
                ty,
                if direction == Direction::ToScript { &mut given } else { &mut taken },
            );
        }
        if given.is_empty() || self.form == Form::Module {
            return Default::default();
        }
        let typed = &mut self.typed;
        let mut looked_at = typed.compiler.compared_variables(&typed.checked);
        given.retain(|variable| !looked_at.contains(variable));
        let result = typed.checked.interface.result;
        looked_at.extend(result.into_iter().flat_map(|ty| typed.compiler.types().variables_of(ty)));
        let (passed, others): (Vec<Type>, Vec<Type>) =
            given.into_iter().partition(|variable| taken.contains(variable));
        let runtime = typed.runtime;
        let declare = |(index, variable)| {
            let name = local(format_args!("object{index}"));
            self.variables.insert(variable, Variable::Object(name.clone()));
            quote!(let #name: &'static _ = &#runtime::convert::ObjectVariable(::core::marker::PhantomData);)
        };
        let statements = passed.into_iter().enumerate().map(declare).collect();
        (statements, others.into_iter().filter(|variable| !looked_at.contains(variable)).collect())
    }
}
