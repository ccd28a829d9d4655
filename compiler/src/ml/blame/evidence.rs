//! What a message shows of two types that conflict: how they differ, and where each came from.

use crate::base::source::Span;
use crate::ml::check::Checker;
use crate::ml::check::constraint::Site;
use crate::ml::problem::{Chain, Difference, Evidence, Mismatch, Origin, Role, is_of_a_format};
use crate::types::print::Names;
use crate::types::unify::Conflict;
use crate::types::{Level, Node, Type};

/// Two types that take more characters than this are shown only where they differ.
const LONGEST_IN_FULL: usize = 56;
const LONGEST_CHAIN: usize = 4;

impl Checker<'_> {
    pub(super) fn mismatch(
        &mut self,
        role: Role,
        site: Site,
        found: Type,
        expected: Type,
    ) -> Mismatch {
        let outer = self.context.types.checkpoint();
        let mut names = Names::default();
        names.blank = Some(self.context.types.fresh(Level::TOP));
        let is_call = matches!(role, Role::Callee { .. });
        let [found_text, expected_text] = match is_call {
            true => [self.show_with(&mut names, [found]).concat(), String::new()],
            false => self.show_contrast(&mut names, [found, expected]),
        };
        let checkpoint = self.context.types.checkpoint();
        let conflict = self.context.types.unify(found, expected, None).err().filter(|_| !is_call);
        let difference =
            conflict.clone().and_then(|conflict| self.difference(conflict, &mut names));
        self.context.types.roll_back(checkpoint);
        let parts = match conflict {
            Some(Conflict::Clash { found, expected }) => [Some(found), Some(expected)],
            // Only the side that the variable occurs in has been made by anything.
            Some(Conflict::Occurs { ty, .. }) => {
                [found, expected].map(|side| self.has_part(side, ty).then_some(ty))
            }
            _ => [Some(found), (!is_call).then_some(expected)],
        };
        let mut mismatch = Mismatch {
            role,
            whole: None,
            is_function: matches!(site, Site::Expr(expr) if self.tree.is_function(expr)),
            found: found_text,
            expected: expected_text,
            difference,
            evidence: Vec::new(),
            chains: Vec::new(),
            ambiguous_name: self.ambiguous_name(&names),
            slips: Vec::new(),
        };
        for (ty, part) in [found, expected].into_iter().zip(parts) {
            // The solver may have made the part just now, out of an abbreviation or a row.
            let part = part.filter(|part| self.context.types.exists(*part));
            if let Some(part) = part.map(|part| self.context.types.resolve(part)) {
                self.add_evidence(&mut mismatch, site, [ty, part], ty == found, &mut names);
            }
        }
        self.context.types.roll_back(outer);
        mismatch
    }

    fn show_contrast(&mut self, names: &mut Names, mut pair: [Type; 2]) -> [String; 2] {
        let length = self.show_all(pair).concat().len();
        if let Some(blank) = names.blank.filter(|_| length > LONGEST_IN_FULL) {
            pair = self.context.types.contrast(pair, blank);
        }
        self.show_with(names, pair).try_into().unwrap_or_default()
    }

    /// Tells where `part` of `ty` was made, and how it got to `site`, whose type `is_own` or not.
    fn add_evidence(
        &mut self,
        mismatch: &mut Mismatch,
        site: Site,
        [ty, part]: [Type; 2],
        is_own: bool,
        names: &mut Names,
    ) {
        let Some(mut place) = self.birthplace(part) else { return };
        if let (Role::Callee { taken: 1.., .. }, Origin::Built(_)) = (&mismatch.role, place.origin)
        {
            place.origin = Origin::Built("defined here");
        }
        let is_own_call = place.origin == Origin::Called && place.whole != site.span(self.tree);
        let is_known = mismatch.evidence.iter().any(|other| other.spans == place.spans);
        if is_known || self.is_plain_from(site, place.whole) && !is_own_call {
            return;
        }
        let text = self.excerpt(place.whole);
        // The headline calls it a function, and gives its name.
        if is_own && mismatch.is_function && matches!(place.origin, Origin::Built(_)) {
            return;
        }
        let mut steps = self.carriers(&self.links(), is_own.then_some(site), ty, part);
        let culprit = self.text_at(site);
        steps.retain(|name| *name != text && *name != culprit);
        let [shown, made] = [part, place.ty].map(|ty| {
            let made = names.blank.map_or(ty, |blank| self.context.types.as_made(ty, blank));
            self.show_with(names, [made]).concat()
        });
        // The headline has said what this function takes, so its whole type tells more.
        let (made, origin) = match &mismatch.role {
            Role::Argument { function, signature: Some(signature), .. } if *function == text => {
                (signature.clone(), Origin::Value)
            }
            _ => (made, place.origin),
        };
        if is_of_a_format(&made) {
            return;
        }
        if steps.len() > LONGEST_CHAIN {
            steps.splice(LONGEST_CHAIN / 2..steps.len() - 1, ["…".to_owned()]);
        }
        // One call is worth telling if the evidence would otherwise seem to come from nowhere.
        let is_far = self.is_far(site.span(self.tree), place.whole);
        if steps.len() > 1
            || is_far && is_own && steps.first().is_some_and(|only| culprit.starts_with(only))
        {
            mismatch.chains.push(Chain { ty: shown, steps });
        }
        mismatch.evidence.push(Evidence { spans: place.spans, text, ty: made, origin });
    }

    fn is_far(&self, from: Span, to: Span) -> bool {
        let [from, to] = [from, to].map(|span| self.sources.locate(span));
        from.line.abs_diff(to.line) > 1 || from.file != to.file
    }

    /// Whether `place` is the mismatched thing itself, or the function or operator that it calls.
    fn is_plain_from(&self, site: Site, place: Span) -> bool {
        let own = site.span(self.tree);
        let Site::Expr(expr) = site else { return own == place };
        let is_in_operand =
            |child: &_| Some(*child) != self.callee(expr) && self.tree[*child].span.contains(place);
        own.contains(place) && !self.tree[expr].kind.children().iter().any(is_in_operand)
    }

    fn ambiguous_name(&self, names: &Names) -> Option<String> {
        let types = &self.context.types;
        let is_namesake = |left, right| {
            left != right
                && (&types[left].name, &types[left].prefix)
                    == (&types[right].name, &types[right].prefix)
        };
        let mentioned = &names.mentioned;
        let ambiguous =
            mentioned.iter().find(|id| mentioned.iter().any(|other| is_namesake(**id, *other)));
        ambiguous.map(|id| types[*id].name.to_string())
    }

    fn difference(&self, conflict: Conflict, names: &mut Names) -> Option<Difference> {
        let types = &self.context.types;
        Some(match conflict {
            Conflict::Clash { found, expected } => {
                match (types.node(found), types.node(expected)) {
                    (Node::Named(id, _), Node::Record(..))
                    | (Node::Record(..), Node::Named(id, _))
                        if !types[*id].fields().is_empty() =>
                    {
                        Difference::DeclaredRecord(types[*id].name.to_string())
                    }
                    _ => return None,
                }
            }
            Conflict::Escape(id) => {
                Difference::Escape(format!("{}{}", types[id].prefix, types[id].name))
            }
            Conflict::Occurs { variable, ty } => {
                let [variable, ty] = self.show_with(names, [variable, ty]).try_into().ok()?;
                Difference::Infinite { variable, ty }
            }
            Conflict::MissingField { label, is_in_found, .. } => {
                Difference::MissingField { label: label.to_string(), is_in_found }
            }
        })
    }
}
