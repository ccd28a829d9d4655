//! An argument that is right, where its format or its label is not.

use super::draft::Drafter;
use super::kind::Kind;
use super::layout::Form;
use crate::base::diagnostic::Edit;
use crate::ml::syntax::tree::ExprId;
use crate::types::{DeclarationId, Type};

impl Drafter<'_, '_> {
    /// The conversion that prints `argument`, which has the type `own`.
    pub(super) fn change_format(&mut self, argument: ExprId, own: Type) -> Option<()> {
        let layout = self.layout;
        let Form::Call { arguments, .. } = layout.form(layout.parent(argument)?) else {
            return None;
        };
        let letter = match self.named(own)? {
            DeclarationId::INT => "d",
            DeclarationId::FLOAT => "f",
            DeclarationId::STRING => "s",
            DeclarationId::CHAR => "c",
            DeclarationId::BOOL => "b",
            _ => return None,
        };
        let is_format =
            |own: &ExprId| self.named(self.checker.own_type(*own)) == Some(DeclarationId::FORMAT6);
        let (format, printed) = arguments[arguments.iter().position(is_format)?..].split_first()?;
        let position = printed.iter().position(|own| *own == argument)?;
        let mut text = layout.text(*format).to_owned();
        let at = *conversion_letters(&text).get(position)?;
        text.replace_range(at..=at, letter);
        let message = format!("print `{}` with `%{letter}`", layout.excerpt(argument));
        self.offer(Kind::Habit, argument, message, vec![Edit::new(layout.span(*format), text)]);
        Some(())
    }

    /// `~name:x` for `?name:x`, where `x` is an option already.
    pub(super) fn pass_option_on(&mut self, argument: ExprId, own: Type) -> Option<()> {
        let layout = self.layout;
        let Form::Call { function, arguments } = layout.form(layout.parent(argument)?) else {
            return None;
        };
        let position = arguments.iter().position(|own| *own == argument)?;
        let previous = position.checked_sub(1).map_or(function, |before| arguments[before]);
        let tilde = layout.find("~", previous, argument)?;
        if self.named(own) == Some(DeclarationId::OPTION) {
            let message = "pass an option on with `?`".to_owned();
            self.offer(Kind::Habit, argument, message, vec![Edit::new(tilde, "?")]);
        }
        Some(())
    }
}

/// Where the letter of each conversion is, as far as each takes one argument.
fn conversion_letters(format: &str) -> Vec<usize> {
    let mut letters = Vec::new();
    let mut characters = format.char_indices();
    while characters.any(|(_, character)| character == '%') {
        match characters.find(|(_, character)| !"-+ #.0123456789".contains(*character)) {
            Some((_, '%' | '!')) => {}
            Some((at, 'd' | 'i' | 'f' | 'g' | 'e' | 's' | 'c' | 'b' | 'B' | 'S' | 'x')) => {
                letters.push(at)
            }
            _ => break,
        }
    }
    letters
}
