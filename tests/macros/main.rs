//! The macros, as a user's crate sees them. Most tests run on both back ends.

#![deny(warnings)]
#![allow(clippy::unwrap_used)]

/// Defines the tests twice: with `script!` as `microcaml!`, and with `#![native]` added.
macro_rules! on_both_back_ends {
    ($dollar:tt $($tests:tt)*) => {
        mod evaluator {
            #[allow(unused_imports)]
            use super::*;
            use ::microcaml::microcaml as script;
            $($tests)*
        }

        mod native {
            #[allow(unused_imports)]
            use super::*;
            macro_rules! script {
                ($dollar($dollar script:tt)*) => { ::microcaml::microcaml! { #![native] $dollar($dollar script)* } };
            }
            $($tests)*
        }
    };
}

mod abstraction;
mod borrowing;
mod bound_types;
mod captures;
mod everyday_types;
mod failures;
mod forms;
mod hygiene;
mod languages;
mod limits;
mod modules;
mod optimized;
mod results;
mod size;
mod source;
mod tokens;
mod traces;
