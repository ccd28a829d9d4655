//! The words for each problem.

use super::{Fault, Feature, Namespace, Problem, Repeated, Slip};
use crate::base::Language;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;
use crate::lexer::problem::LET_WITH_SEMICOLON;

pub(super) fn describe(fault: Fault, language: Language) -> Diagnostic {
    let Fault { problem, span, fixes, has_untried_fixes, .. } = fault;
    let diagnostic = words(problem, span, language, !fixes.is_empty());
    let note = "no repair was checked, since the program is long; mend the errors above first";
    Diagnostic { fixes, ..diagnostic.maybe_note(has_untried_fixes.then_some(note)) }
}

/// What a fix says already is left out if the problem `has_fix`.
fn words(problem: Problem, span: Span, language: Language, has_fix: bool) -> Diagnostic {
    let say = |code, message: &str| Diagnostic::at(span, code, message);
    let alike = |similar: Option<String>| {
        similar.filter(|_| !has_fix).map(|name| Slip::Misspelt(vec![name]).to_string())
    };
    match problem {
        Problem::LetWithSemicolon => {
            say(Code::Syntax, "this `let` has no `in`").help(LET_WITH_SEMICOLON)
        }
        Problem::BracesAsBlock => {
            say(Code::Syntax, "braces make a record, as in `{x = 1}` or `{r with x = 1}`")
                .help("to group expressions, use `( … )` or `begin … end`")
        }
        Problem::NotAssignable => {
            let message =
                "`<-` changes a record's field or an array's element, and this is neither";
            say(Code::Syntax, message).help("to change a reference, use `:=`")
        }
        Problem::MisplacedExceptionPattern => {
            say(Code::Syntax, "`exception` can only start a case of `match`")
        }
        Problem::Unsupported(feature) => {
            let feature = feature_name(feature);
            say(Code::Unsupported, &format!("microcaml does not support {feature}"))
        }
        Problem::TooLarge(limit) => limit.exceeded_at(span),
        Problem::CircularImport(modules) => {
            let circle = format!("{} -> {}", modules.join(" -> "), modules[0]);
            say(Code::Import, &format!("files cannot need each other in a circle: {circle}"))
                .help("move what they share to a file of its own, or pass it as an argument")
        }
        Problem::UnreadableModule(reason) => say(Code::Import, &reason),
        Problem::Unknown { namespace, name, slip } => {
            let slip = slip.filter(|_| !has_fix).map(|slip| slip.to_string());
            unknown(namespace, &name, language, span).maybe_note(slip)
        }
        Problem::Mismatch(mismatch) => mismatch.describe(span, language, has_fix),
        Problem::Hole { needed, fits } => hole(&needed, &fits, span),
        Problem::ConstructorArity { name, needed, given } => {
            constructor_arity(&name, &needed, given, span)
        }
        Problem::NoField { label, record, similar } => {
            say(Code::Field, &format!("the record type `{record}` has no field `{label}`"))
                .maybe_note(alike(similar))
        }
        Problem::FieldsLeftOut { record, labels } => {
            let count = counted(labels.len(), "field");
            say(
                Code::Field,
                &format!("this `{record}` is missing {count}: `{}`", labels.join("`, `")),
            )
        }
        Problem::Immutable { label, is_declared } => immutable(&label, is_declared, span),
        Problem::SelectFromUnknown { label, known: Some(ty) } => {
            say(Code::Select, &format!("`.{label}` needs a record, but this has type `{ty}`"))
        }
        Problem::SelectFromUnknown { label, known: None } => {
            let message = format!(
                "`.{label}` needs a record type that is already known, \
                 and this has only a type variable"
            );
            say(Code::Select, &message)
                .note("the `select` rule adds no constraint, so it cannot learn the type from this use")
                .help("the `ml` language infers record types from use")
        }
        Problem::Repeated(what, name) => say(Code::Repeated, &repeated(what, &name)),
        Problem::UnevenAlternatives(name) => {
            let message = format!("this alternative does not bind `{name}`, but another does");
            say(Code::Alternatives, &message).note("both sides of `|` must bind the same variables")
        }
        Problem::RecursivePattern => {
            say(Code::Recursion, "`let rec` can only define a name, not a pattern")
        }
        Problem::RecursiveValue(name) => {
            say(Code::Recursion, &format!("`{name}` would be read before it exists")).note(
                "a recursive definition may use its own name only inside a function \
                 that it does not call yet",
            )
        }
        Problem::RecursiveComputation(name) => {
            let message =
                format!("`{name}` is used in a recursive definition whose value is computed");
            say(Code::Recursion, &message).note(
                "such a definition must end in a function, a constructor, a tuple, a record, \
                 an array or `ref`",
            )
        }
        Problem::TypeArity { name, needed, given } => {
            let needed = counted(needed, "argument");
            say(
                Code::Declaration,
                &format!("the type `{name}` takes {needed}, but is given {given}"),
            )
        }
        Problem::UnboundTypeVariable(Some(name)) => {
            let advice =
                format!("a type lists its parameters before its name: `type '{name} t = …`");
            say(Code::Declaration, &format!("`'{name}` is not a parameter of this declaration"))
                .help(advice)
        }
        Problem::UnboundTypeVariable(None) => {
            say(Code::Declaration, "a declaration cannot leave a part of its type unsaid")
        }
        Problem::CyclicAbbreviation(name) => {
            let message = format!("the abbreviation `{name}` is defined in terms of itself");
            say(Code::Declaration, &message)
                .help("a recursive type needs a constructor or a declared record")
        }
        Problem::Misfit(misfit) => misfit.describe(span),
        Problem::NotAFunctor => {
            say(Code::Signature, "this module is not a functor, so it takes no argument")
        }
        Problem::NotAStructure => {
            say(Code::Signature, "this is a functor, so it has no items of its own")
                .help("apply it first, as in `module M = F (Argument)`")
        }
        Problem::NotRefinable(name) => {
            say(Code::Signature, &format!("the signature has no `{name}` for `with` to define"))
        }
        Problem::Private(name) => {
            let message = format!(
                "the type `{name}` is private, so its values cannot be built or changed here"
            );
            say(Code::Private, &message).help("use a function of its module")
        }
        Problem::NotCoercible { from, to } => {
            say(Code::Private, &format!("`{from}` cannot be coerced to `{to}`"))
                .note("`:>` only turns a private abbreviation into what it stands for")
        }
        Problem::NotGeneral(ty) => {
            let message =
                format!("this value is computed, so it cannot have the polymorphic type `{ty}`");
            say(Code::Annotation, &message).help("if it is a function, write out its parameter")
        }
        Problem::BadFormat(spelling) => {
            say(Code::Format, &format!("`{spelling}` is not a conversion that formats support"))
                .help("use `%d`, `%f`, `%s`, `%c` or `%b`, or `%%` for a percent sign")
        }
        Problem::NoParameter { label, function, similar } => {
            let message = match label.is_empty() {
                true => "the function takes no more arguments without a label".to_owned(),
                false => format!("the function has no parameter for the argument `{label}`"),
            };
            say(Code::Label, &message)
                .note(format!("its type is `{function}`"))
                .maybe_note(alike(similar))
        }
        Problem::NeverOmitted(label) => {
            let message = format!("the optional parameter `{label}` can never be left out");
            say(Code::NeverOmitted, &message)
                .help("an argument without a label must follow it; add a last parameter `()`")
        }
        Problem::UnfinishedCall { path, missing } => {
            let missing = counted(missing, "more argument");
            say(Code::Link, &format!("`{path}` needs {missing}, so this does not call it"))
        }
        Problem::NotOffered { path, similar } => {
            say(Code::Link, &format!("the host does not provide `{path}`"))
                .maybe_note(alike(similar))
        }
        Problem::ChangesCopy(path) => say(
            Code::ChangesCopy,
            &format!("this changes a copy of `{path}`, which the host will not see"),
        )
        .help(
            "capture it as `$(&mut …)` in a macro, or take it as a `&mut` parameter in the engine",
        ),
        Problem::NotExhaustive { example, is_guarded, is_binding } => {
            let subject = if is_binding { "pattern" } else { "match" };
            let message = format!("this {subject} is not exhaustive: it misses `{example}`");
            let note = "a case with `when` does not count, since its guard may be false";
            say(Code::NotExhaustive, &message).maybe_note(is_guarded.then_some(note))
        }
        Problem::Unreachable => say(
            Code::Unreachable,
            "this pattern is unreachable: earlier ones match all that it does",
        ),
        Problem::Discarded(ty) => {
            say(Code::Discarded, &format!("this value of type `{ty}` is thrown away"))
                .help("if that is meant, write `ignore (…)` around it")
        }
        Problem::PartialApplication { function, missing } => {
            let missing = counted(missing, "more argument");
            let message = match function {
                Some(function) => format!("`{function}` needs {missing}, so this does not call it"),
                None => format!("this gives a function that needs {missing}, and is never called"),
            };
            say(Code::PartialApplication, &message)
                .help("if that is meant, write `ignore (…)` around it")
        }
        Problem::Unused(name) => say(Code::Unused, &format!("`{name}` is never used"))
            .help(format!("if that is meant, call it `_{name}`")),
        Problem::CoverageStopped => {
            let message = "the search for missing and unreachable cases stopped here, \
                           since it was taking too long";
            say(Code::CoverageStopped, message)
                .help("match on fewer things at once, with one `match` inside another")
        }
        Problem::MisspeltLabel { label, record, similar } => {
            let message = format!(
                "the type `{record}` has no field `{label}`, \
                 so this record is of another, undeclared type"
            );
            say(Code::MisspeltLabel, &message).suggest(Some(similar))
        }
    }
}

fn unknown(namespace: Namespace, name: &str, language: Language, span: Span) -> Diagnostic {
    let noun = namespace.noun();
    let label = match language {
        Language::Poly => format!("Not in scope: \"{name}\""),
        _ => "not in scope".to_owned(),
    };
    Diagnostic::new(Code::UnknownName, format!("unknown {noun} `{name}`")).label(span, label)
}

fn hole(needed: &str, fits: &[(String, String)], span: Span) -> Diagnostic {
    let fits: Vec<String> = fits.iter().map(|(name, ty)| format!("`{name} : {ty}`")).collect();
    let note = match fits.is_empty() {
        true => "no name of the program that is in scope has that type".to_owned(),
        false => format!("these names in scope fit: {}", fits.join(", ")),
    };
    Diagnostic::at(span, Code::Hole, format!("this hole needs a value of type `{needed}`"))
        .note(note)
}

fn constructor_arity(name: &str, needed: &[String], given: usize, span: Span) -> Diagnostic {
    let count = counted(needed.len(), "argument");
    let message = format!("the constructor `{name}` takes {count}, but is given {given}");
    let diagnostic = Diagnostic::at(span, Code::Constructor, message);
    match needed {
        [] => diagnostic,
        [only] => diagnostic.note(format!("it takes `{only}`")),
        _ => diagnostic.note(format!("it takes them as a tuple, `({})`", needed.join(", "))),
    }
}

fn immutable(label: &str, is_declared: bool, span: Span) -> Diagnostic {
    let advice = match is_declared {
        true => {
            format!("declare it as `mutable {label}`, or make a copy with `{{… with {label} = …}}`")
        }
        false => format!(
            "only a declared type can have a mutable field: `type t = {{mutable {label} : …}}`"
        ),
    };
    Diagnostic::at(span, Code::Immutable, format!("the field `{label}` is not mutable"))
        .help(advice)
}

fn repeated(what: Repeated, name: &str) -> String {
    match what {
        Repeated::Variable => format!("the variable `{name}` is bound twice here"),
        Repeated::Label => format!("the field `{name}` appears twice in this record"),
        Repeated::Constructor => format!("the constructor `{name}` appears twice in this type"),
        Repeated::Type => format!("the type `{name}` is declared twice in this group"),
        Repeated::TypeParameter => format!("the parameter `'{name}` appears twice"),
    }
}

fn feature_name(feature: Feature) -> String {
    let name = match feature {
        Feature::AbstractModuleTypes => "module types without a definition",
        Feature::Directives => "toplevel directives",
        Feature::ExtensibleVariants => "extensible variants",
        Feature::Extensions => "extension nodes such as `[%name]`",
        Feature::External => "`external` declarations; use `$name` to reach Rust",
        Feature::FirstClassModules => "first-class modules",
        Feature::Gadts => "GADTs",
        Feature::LibraryModule(name) => return format!("the library module `{name}`"),
        Feature::LocalSubstitutions => "`:=` in a signature, other than after `with`",
        Feature::OwnListConstructors => "a new meaning for `[]`, `::`, `()`, `true` or `false`",
        Feature::Refutations => "refutation cases",
        Feature::TypeAliases => "`as` in a type",
        Feature::Objects => "objects and classes",
        Feature::PolymorphicVariants => "polymorphic variants",
        Feature::RecursiveModules => "recursive modules",
        Feature::StructuralPolymorphism => "a polymorphic field in a record that is not declared",
        Feature::TypeConstraints => "`constraint` in a type",
    };
    name.to_owned()
}
