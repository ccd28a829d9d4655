//! A host's offers as the text of an `.mli` file, which is how the compiler gets to know them.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use microcaml_compiler::is_type_name_free;
use microcaml_runtime::convert::host_type::{Derived, HostCase, HostField, HostType, Names};

use super::Host;

/// The name of a type that the host converts to whatever the script has.
const ANY: &str = "any";

/// The types that have been mentioned so far.
#[derive(Default)]
struct Mentioned {
    /// By Rust name.
    names: HashMap<&'static str, String>,
    taken: HashSet<String>,
    in_order: Vec<(String, Option<Derived>)>,
}

impl Host<'_> {
    /// Its types and the type of each `$name`, for `microcaml check --host`.
    ///
    /// ```
    /// let host = microcaml::engine::Host::new().function("door.knock", |who: &str| who.len());
    /// assert_eq!(host.interface(), "val door.knock : string -> int\n");
    /// ```
    pub fn interface(&self) -> String {
        let mut mentioned = Mentioned::default();
        let mut values = String::new();
        for (name, offer) in self.offers.iter().filter(|(name, _)| name.split('.').all(is_word)) {
            let _ = writeln!(values, "val {name} : {}", mentioned.text_of(&offer.ty));
        }
        self.declared.iter().for_each(|describe| drop(mentioned.text_of(&describe())));
        let mut types = String::new();
        for index in 0.. {
            let Some((name, derived)) = mentioned.in_order.get(index).cloned() else { break };
            let keyword = if index == 0 { "type" } else { "and" };
            let body = derived.map(|derived| mentioned.body_of(&derived)).unwrap_or_default();
            let _ = writeln!(types, "{keyword} {name}{body}");
        }
        if types.is_empty() { values } else { format!("{types}\n{values}") }
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name != "_"
        && name.chars().all(|next| next.is_alphanumeric() || "_'".contains(next))
}

fn is_label(field: &&HostField) -> bool {
    !field.name.starts_with(char::is_uppercase)
}

/// Whether a script can write the type's constructors, or a field of it.
fn can_be_written(derived: &Derived) -> bool {
    let has_label = |case: &HostCase| case.fields.iter().any(|field| is_label(&field));
    match derived.as_struct() {
        Some(case) => has_label(case),
        None => derived.cases.iter().all(|case| {
            case.name.starts_with(char::is_uppercase) && (!case.is_record() || has_label(case))
        }),
    }
}

impl Mentioned {
    fn text_of(&mut self, ty: &HostType) -> String {
        ty.to_text(&mut |named| match named {
            HostType::Derived(derived) if can_be_written(derived) => {
                self.name(derived.names, Some(*derived))
            }
            HostType::Opaque(names) => self.name(*names, None),
            _ => self.name(Names { rust: "", script: ANY }, None),
        })
    }

    fn name(&mut self, names: Names, derived: Option<Derived>) -> String {
        if let Some(name) = self.names.get(names.rust) {
            return name.clone();
        }
        let is_free = |name: &String| {
            is_type_name_free(name)
                && !self.taken.contains(name)
                && (name == ANY) == names.rust.is_empty()
        };
        let numbered = (2..).map(|number| format!("{}{number}", names.script));
        let candidates = [names.script.to_owned(), format!("{}_", names.script)].into_iter();
        let name = candidates.chain(numbered).find(is_free).unwrap_or_default();
        self.taken.insert(name.clone());
        self.names.insert(names.rust, name.clone());
        self.in_order.push((name.clone(), derived));
        name
    }

    fn body_of(&mut self, derived: &Derived) -> String {
        if let Some(case) = derived.as_struct() {
            let attribute =
                if derived.denies_unknown_fields { " [@@deny_unknown_fields]" } else { "" };
            return format!(" = {}{attribute}", self.record(case));
        }
        let case = |case: &HostCase| match case.fields {
            [] => case.name.to_owned(),
            _ if case.is_record() => format!("{} of {}", case.name, self.record(case)),
            fields => {
                let fields: Vec<String> =
                    fields.iter().map(|field| self.field_type(field)).collect();
                format!("{} of {}", case.name, fields.join(" * "))
            }
        };
        format!(" = {}", derived.cases.iter().map(case).collect::<Vec<_>>().join(" | "))
    }

    fn field_type(&mut self, field: &HostField) -> String {
        match (field.describe)() {
            function @ HostType::Function(..) => format!("({})", self.text_of(&function)),
            other => self.text_of(&other),
        }
    }

    fn record(&mut self, case: &HostCase) -> String {
        let field = |field: &HostField| {
            let attribute = if field.has_default { " [@default]" } else { "" };
            format!("{} : {}{attribute}", field.name, self.field_type(field))
        };
        format!(
            "{{ {} }}",
            case.fields.iter().filter(is_label).map(field).collect::<Vec<_>>().join("; ")
        )
    }
}
