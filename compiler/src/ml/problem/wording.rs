//! The words for each problem.

use super::{
    BadLiteral, Expected, Feature, HostProblem, Limit, Namespace, Problem, Repeated, Slip,
    TokenProblem, Unclosed,
};
use crate::base::diagnostic::{Code, Diagnostic, Fault, counted};
use crate::base::source::Span;
use crate::base::{Language, bounds};

pub(crate) fn describe(Fault { problem, span }: Fault, language: Language) -> Diagnostic {
    let say = |code, message: &str| Diagnostic::new(code, message).label(span, "");
    match problem {
        Problem::StrayCharacter(character, language) => stray(character, language, span),
        Problem::Unclosed(what) => say(Code::Lexical, match what {
            Unclosed::Comment => "this comment is never closed",
            Unclosed::String => "this string is never closed",
            Unclosed::HostExpression => "this `$(` is never closed",
        }),
        Problem::BadLiteral(what) => say(Code::Lexical, match what {
            BadLiteral::Number => "this is not a number",
            BadLiteral::IntRange => "this integer does not fit 64 bits",
            BadLiteral::MyPlNumber => "a MyPL number looks like `12` or `1.5`, with no leading zero, bare point or exponent",
            BadLiteral::WideCharacter => "a character is one byte, and this is not; use a string",
            BadLiteral::Escape => "an escape in this literal is out of range",
        }),
        Problem::Unexpected { found, expected, language } => unexpected(found, expected, language, span),
        Problem::LetWithSemicolon => say(Code::Syntax, "this `let` has no `in`").help(Slip::SemicolonForIn),
        Problem::BracesAsBlock => say(Code::Syntax, "braces make a record, as in `{x = 1}` or `{r with x = 1}`").help("to group expressions, use `( … )` or `begin … end`"),
        Problem::NotAssignable => say(Code::Syntax, "`<-` changes a record's field or an array's element, and this is neither").help("to change a reference, use `:=`"),
        Problem::MisplacedExceptionPattern => say(Code::Syntax, "`exception` can only start a case of `match`"),
        Problem::Unsupported(feature) => say(Code::Unsupported, &format!("microcaml does not support {}", feature_name(feature))),
        Problem::TooLarge(limit) => say(Code::TooLarge, &match limit {
            Limit::Source => format!("the source is larger than the limit of {} MiB", bounds::SOURCE_BYTES >> 20),
            Limit::Nesting => format!("this is nested deeper than the limit of {} levels", bounds::NESTING),
            Limit::Width => format!("this has more than the limit of {} items, fields or parameters", bounds::WIDTH),
            Limit::Types => "the types here grow too large to infer".to_owned(),
            Limit::Captures => format!("this function uses more than the limit of {} outer variables", bounds::WIDTH),
        }),

        Problem::Unknown { namespace, name, slip } => {
            let noun = match namespace {
                Namespace::Value => "name",
                Namespace::Constructor => "constructor",
                Namespace::Field => "field",
                Namespace::Type => "type",
                Namespace::Module => "module",
            };
            let label = if language == Language::Poly { format!("Not in scope: \"{name}\"") } else { "not in scope".to_owned() };
            let diagnostic = Diagnostic::new(Code::UnknownName, format!("unknown {noun} `{name}`")).label(span, label);
            slip.into_iter().fold(diagnostic, Diagnostic::help)
        }
        Problem::Mismatch(mismatch) => mismatch.describe(span, language),
        Problem::Hole { needed, fits } => {
            let fits: Vec<String> = fits.iter().map(|(name, ty)| format!("`{name} : {ty}`")).collect();
            say(Code::Hole, &format!("this hole needs a value of type `{needed}`")).note(match fits.is_empty() {
                true => "no name of the program that is in scope has that type".to_owned(),
                false => format!("these names in scope fit: {}", fits.join(", ")),
            })
        }
        Problem::ConstructorArity { name, needed, given } => {
            let message = format!("the constructor `{name}` takes {}, but is given {given}", counted(needed.len(), "argument"));
            match needed.len() {
                0 => say(Code::Constructor, &message),
                1 => say(Code::Constructor, &message).note(format!("it takes `{}`", needed[0])),
                _ => say(Code::Constructor, &message).help(format!("write them as a tuple, `{name} ({})`", needed.join(", "))),
            }
        }
        Problem::NoField { label, record, similar } => {
            similar.map(Slip::Misspelt).into_iter().fold(say(Code::Field, &format!("the record type `{record}` has no field `{label}`")), Diagnostic::help)
        }
        Problem::FieldsLeftOut { record, labels } => say(Code::Field, &format!("this `{record}` is missing {}: `{}`", counted(labels.len(), "field"), labels.join("`, `"))),
        Problem::Immutable { label, is_declared } => say(Code::Immutable, &format!("the field `{label}` is not mutable")).help(match is_declared {
            true => format!("declare it as `mutable {label}`, or make a copy with `{{… with {label} = …}}`"),
            false => format!("only a declared type can have a mutable field: `type t = {{mutable {label} : …}}`"),
        }),
        Problem::SelectFromUnknown { label, known: Some(ty) } => say(Code::Select, &format!("`.{label}` needs a record, but this has type `{ty}`")),
        Problem::SelectFromUnknown { label, known: None } => say(Code::Select, &format!("`.{label}` needs a record type that is already known, and this has only a type variable"))
            .note("the `select` rule adds no constraint, so it cannot learn the type from this use")
            .help("the `ml` language infers record types from use"),
        Problem::Repeated(what, name) => say(Code::Repeated, &match what {
            Repeated::Variable => format!("the variable `{name}` is bound twice here"),
            Repeated::Label => format!("the field `{name}` appears twice in this record"),
            Repeated::Constructor => format!("the constructor `{name}` appears twice in this type"),
            Repeated::Type => format!("the type `{name}` is declared twice in this group"),
            Repeated::TypeParameter => format!("the parameter `'{name}` appears twice"),
        }),
        Problem::UnevenAlternatives(name) => say(Code::Alternatives, &format!("this alternative does not bind `{name}`, but another does")).note("both sides of `|` must bind the same variables"),
        Problem::RecursivePattern => say(Code::Recursion, "`let rec` can only define a name, not a pattern"),
        Problem::RecursiveValue(name) => say(Code::Recursion, &format!("`{name}` would be read before it exists")).note("a recursive definition may use its own name only inside a function that it does not call yet"),
        Problem::RecursiveComputation(name) => say(Code::Recursion, &format!("`{name}` is used in a recursive definition whose value is computed")).note("such a definition must end in a function, a constructor, a tuple, a record, an array or `ref`"),
        Problem::TypeArity { name, needed, given } => say(Code::Declaration, &format!("the type `{name}` takes {}, but is given {given}", counted(needed, "argument"))),
        Problem::UnboundTypeVariable(Some(name)) => say(Code::Declaration, &format!("`'{name}` is not a parameter of this declaration")).help(format!("a type lists its parameters before its name: `type '{name} t = …`")),
        Problem::UnboundTypeVariable(None) => say(Code::Declaration, "a declaration cannot leave a part of its type unsaid"),
        Problem::CyclicAbbreviation(name) => say(Code::Declaration, &format!("the abbreviation `{name}` is defined in terms of itself")).help("a recursive type needs a constructor or a declared record"),
        Problem::BadFormat(spelling) => say(Code::Format, &format!("`{spelling}` is not a conversion that formats support")).help("use `%d`, `%f`, `%s`, `%c` or `%b`, or `%%` for a percent sign"),

        Problem::NotExhaustive { example, is_guarded, is_binding } => {
            let subject = if is_binding { "pattern" } else { "match" };
            let diagnostic = say(Code::NotExhaustive, &format!("this {subject} is not exhaustive: it misses `{example}`"));
            if is_guarded { diagnostic.note("a case with `when` does not count, since its guard may be false") } else { diagnostic }
        }
        Problem::Unreachable => say(Code::Unreachable, "this pattern is unreachable: earlier ones match all that it does"),

        Problem::MisspeltLabel { label, record, similar } => say(Code::MisspeltLabel, &format!("the type `{record}` has no field `{label}`, so this record is of another, undeclared type")).help(Slip::Misspelt(similar)),
        Problem::CoverageStopped => say(Code::CoverageStopped, "the search for missing and unreachable cases stopped here, since it was taking too long").help("match on fewer things at once, with one `match` inside another"),
        Problem::Token(TokenProblem::QuotedString) => say(Code::Lexical, "the exact text of this quoted string cannot be told from Rust's tokens").help("write it as a raw string, `r#\"…\"#`"),
        Problem::Token(TokenProblem::LineComment { marker, is_read }) => say(if is_read { Code::LineComment } else { Code::Lexical }, &format!("an editor cannot see where a `{marker}` comment ends inside a macro")).help("start it with `//`"),
        Problem::Host(problem) => host(problem, span),
        Problem::Modules(problem) => problem.describe(span),
        Problem::MyPl(problem) => problem.describe(span),
    }
}

fn stray(character: char, language: Language, span: Span) -> Diagnostic {
    let say = |message: String| Diagnostic::new(Code::Lexical, message).label(span, "");
    let code = format!("U+{:04X}", u32::from(character));
    match character {
        '“' | '”' | '„' => say(format!("`{character}` is a curly quote ({code})"))
            .help("retype it as a straight quote, `\"`"),
        '‘' | '’' => say(format!("`{character}` is a curly quote ({code})"))
            .help("retype it as a straight quote, `'`"),
        '–' | '—' | '−' => say(format!("`{character}` is a typographic dash ({code})"))
            .help("retype it as a minus sign, `-`"),
        '→' => say(format!("`→` is a typographic arrow ({code})")).help("retype it as `->`"),
        '$' if language == Language::Ml => say("`$` is not an operator".to_owned())
            .help("it starts `$name` or `$(expression)`, which reach the host"),
        _ if character.is_ascii_graphic() => {
            say(format!("`{character}` means nothing in the language `{language}`"))
        }
        _ => say(format!(
            "the character {character:?} ({code}) cannot appear outside a string or a comment"
        )),
    }
}

fn unexpected(
    found: Option<String>,
    expected: Expected,
    language: Language,
    span: Span,
) -> Diagnostic {
    let wanted = match &expected {
        Expected::Token(token) | Expected::Partner { token, .. } => format!("`{token}`"),
        Expected::Phrase(phrase) => (*phrase).to_owned(),
    };
    let message = match &found {
        Some(found) => {
            format!("expected {wanted}, found `{}`", found.chars().take(40).collect::<String>())
        }
        None => format!("expected {wanted} after this, but the program ends"),
    };
    let mut diagnostic = Diagnostic::new(Code::Syntax, message).label(span, "");
    if let Expected::Partner { token, opener, at } = expected
        && at != span
    {
        diagnostic = diagnostic.label(at, format!("this `{opener}` needs its `{token}`"));
    }
    let advice = match (found.as_deref().unwrap_or_default(), &*wanted) {
        ("%", _) if language == Language::MyPl => "MyPL has no `%`; write `a - ((a / b) * b)`",
        ("-", _) if language == Language::MyPl => "MyPL has no unary minus; write `0 - x`",
        (";", _) if language == Language::MyPl => "a MyPL statement does not end with `;`",
        _ if language == Language::MyPl => return diagnostic,
        ("=>", _) => "write `->` where Rust has `=>`",
        ("|" | "||", "an expression") => "write `fun x -> …` where Rust has `|x| …`",
        ("//" | "/*" | "///", _) => "a comment is written `(* like this *)`",
        (":", "`=`") | (",", "`}`") => "a record is written `{a = 1; b = 2}`",
        (";", "`in`") => return diagnostic.help(Slip::SemicolonForIn),
        ("else", _) => {
            "if the `then` branch has several steps, put them in `( … )`; no `;` comes before `else`"
        }
        _ => return diagnostic,
    };
    diagnostic.help(advice)
}

fn feature_name(feature: Feature) -> String {
    let name = match feature {
        Feature::AbstractTypes => "locally abstract types",
        Feature::Attributes => "attributes and extension nodes",
        Feature::BindingOperators => "binding operators such as `let*`",
        Feature::BoxedIntegers => "`int32`, `int64` and `nativeint` literals; `int` has 64 bits",
        Feature::Coercions => "coercions with `:>`",

        Feature::Directives => "toplevel directives",
        Feature::ExplicitPolymorphism => "explicitly polymorphic annotations such as `'a. …`",
        Feature::ExtensibleVariants => "extensible variants",
        Feature::External => "`external` declarations; use `$name` to reach Rust",
        Feature::FirstClassModules => "first-class modules",
        Feature::Functors => "functors",
        Feature::Gadts => "GADTs",
        Feature::Labels => "labelled and optional arguments, or functions that take them",
        Feature::Lazy => "`lazy` values",
        Feature::LibraryModule(name @ ("Map" | "Set")) => {
            return format!("the module `{name}`, which needs functors");
        }
        Feature::LibraryModule(name) => return format!("the library module `{name}`"),
        Feature::Objects => "objects and classes",
        Feature::PolymorphicVariants => "polymorphic variants",
        Feature::RecursiveModules => "recursive modules",
        Feature::Signatures => "module signatures",
        Feature::StringMutation => "changing a string; strings are immutable",
        Feature::TypeRestrictions => "private types and type constraints",
    };
    name.to_owned()
}

fn host(problem: HostProblem, span: Span) -> Diagnostic {
    let say = |code, message: String| Diagnostic::new(code, message).label(span, "");
    let suggest = |diagnostic, similar: Option<String>| {
        similar.map(Slip::Misspelt).into_iter().fold(diagnostic, Diagnostic::help)
    };
    match problem {
        HostProblem::Unsettled { path, ty } => say(
            Code::Host,
            format!("the script does not settle the type of `{path}`: it could be any `{ty}`"),
        )
        .help(format!("add an annotation, such as `({path} : {})`", example_of(&ty))),
        HostProblem::CannotCross { ty, reason } => say(
            Code::Host,
            format!("a value of type `{ty}` cannot cross between Rust and the script here"),
        )
        .note(reason),
        HostProblem::Absent { path, ty } => say(
            Code::Link,
            format!("the script needs `{path} : {ty}` from a host, and here there is none"),
        ),
        HostProblem::Missing { path, ty, similar } => suggest(
            say(
                Code::Link,
                format!("the script needs `{path} : {ty}`, which the host does not provide"),
            ),
            similar,
        ),
        HostProblem::Mismatch { path, needed, provided, detail } => detail.into_iter().fold(
            say(
                Code::Link,
                format!("the script needs `{path} : {needed}`, but the host provides `{provided}`"),
            ),
            Diagnostic::note,
        ),
        HostProblem::NoConsole { function } => say(
            Code::Link,
            format!("`{function}` needs input or output, which the host has not granted"),
        ),
        HostProblem::NotDefined { name, similar } => suggest(
            Diagnostic::new(Code::Link, format!("the script does not define `{name}`")),
            similar,
        ),
        HostProblem::WrongExport { name, defined, wanted, detail } => detail.into_iter().fold(
            say(
                Code::Link,
                format!("`{name}` has type `{defined}`, but the host wants `{wanted}`"),
            ),
            Diagnostic::note,
        ),
        HostProblem::NameClash { first, second, rust } => {
            say(Code::Host, format!("`{first}` and `{second}` would both be `{rust}` in Rust"))
                .help("rename one of them")
        }
    }
}

/// `ty` with `int` for each of its variables.
fn example_of(ty: &str) -> String {
    let mut pieces = ty.split('\'');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |example, piece| {
        example + "int" + piece.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_')
    })
}
