//! Scripts that are loaded at run time. This needs the cargo feature `engine`.
//!
//! A [`Script`] is inferred once, with no host. Linking it against a [`Host`] checks all that it
//! requires, and gives an [`Instance`] from which typed functions are fetched.
//!
//! ```
//! use microcaml::engine::{Data, Host, Script};
//!
//! #[derive(Data)]
//! struct Order { cents: u32, member: bool }
//!
//! let script = Script::compile("rules.ml", "let price o = if o.member then o.cents - $rebate else o.cents")?;
//! let instance = script.link(&Host::new().value("rebate", 50))?;
//! let price = instance.function::<fn(Order) -> i64>("price")?;
//! assert_eq!(price.call(&Order { cents: 500, member: true })?, 450);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod callback;
mod copier;
mod diagnostics;
mod fit;
mod function;
mod host;
mod host_function;
mod instance;
mod interface;
mod link;
mod loader;
mod offer;
#[cfg(feature = "async")]
mod pool;
mod script;
#[cfg(feature = "serde")]
mod serde;
mod signature;

pub use callback::Callback;
pub use diagnostics::{Diagnostic, Edit, Fix, Rejection};
pub use function::{Function, Variable};
pub use host::Host;
pub use host_function::{HostFunction, HostFunctionMut, Offered, Parameters};
pub use instance::Instance;
pub use loader::Loader;
pub use microcaml_compiler::Language;
pub use microcaml_compiler::explain::unify::{TermError, Unification, unify};
pub use microcaml_compiler::meter::Budget;
pub use microcaml_runtime::Access;
#[cfg(feature = "async")]
pub use pool::{Pool, PoolFunction, PoolVariable};
pub use script::{Item, Script};
#[cfg(feature = "serde")]
pub use serde::Serde;
pub use signature::Signature;

#[doc(no_inline)]
pub use crate::{Data, FromScript, IntoScript, OutOfScript};
