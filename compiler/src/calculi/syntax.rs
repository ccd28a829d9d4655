//! The terms of the module calculi, and their parser.

use crate::base::source::{Source, Span};
use crate::base::{Language, Name, Named};
use crate::lexer::cursor::{Cursor, Parse, Parsed, parser};
use crate::lexer::damage::Damage;
use crate::lexer::problem::{Expected, SyntaxError, Wanted};
use crate::lexer::recovery::{Phrases, Recover};
use crate::lexer::token::{Kind, Token};

pub(crate) struct Term {
    pub(super) kind: TermKind,
    pub(super) span: Span,
}

pub(super) enum TermKind {
    Unit,
    Name(Name),
    Function(Named, Box<Term>),
    Apply(Box<[Term; 2]>),
    /// The module, and the term that sees only its members.
    Link(Box<[Term; 2]>),
    Struct(Vec<Member>),
}

pub(crate) struct Member {
    pub(super) name: Name,
    /// That of the name.
    #[cfg_attr(not(feature = "ide"), expect(dead_code))]
    pub(super) place: Span,
    /// Whether it was bound with `mod`, and so must be a module.
    pub(super) is_module: bool,
    pub(super) value: Term,
}

pub(crate) enum Phrase {
    Define(Member),
    Evaluate(Term),
}

impl Phrase {
    pub(super) fn name(&self) -> Option<&str> {
        if let Phrase::Define(member) = self { Some(&member.name) } else { None }
    }
}

/// The module that a linked file stands for: its last term, or else all that it defines.
pub(super) fn as_module(phrases: Vec<Phrase>, span: Span) -> Term {
    let mut members = Vec::new();
    let mut last = None;
    for phrase in phrases {
        match phrase {
            Phrase::Define(member) => members.push(member),
            Phrase::Evaluate(term) => last = Some(term),
        }
    }
    let definitions = Term { kind: TermKind::Struct(members), span };
    match last {
        Some(last) => Term { span: last.span, kind: TermKind::Link(Box::new([definitions, last])) },
        None => definitions,
    }
}

struct Parser<'s> {
    cursor: Cursor<'s>,
}
parser!(Parser);

impl<'s> Recover<'s> for Parser<'s> {
    type Mark = ();

    fn mark(&self) {}

    fn rewind(&mut self, (): ()) {}
}

fn starts_member(token: &Token) -> bool {
    matches!(token.fixed(), "val" | "mod")
}

fn member_phrases<T>(separator: &'static str) -> Phrases<T> {
    Phrases { separator, starts: starts_member, stands_alone: |_| true, is_same_inside: true }
}

pub(crate) fn parse(source: &Source, damage: Option<&mut Damage>) -> Parsed<Vec<Phrase>> {
    let mut parser = Parser { cursor: Cursor::new(source, Language::Modules, damage)? };
    let mut phrases = Vec::new();
    while !parser.at_end() {
        if !parser.eat(";;") {
            phrases.extend(parser.recovering(&member_phrases(";;"), None, &mut Parser::phrase)?);
        }
    }
    Ok(phrases)
}

impl Parser<'_> {
    fn at_member(&self) -> bool {
        starts_member(&self.peek())
    }

    fn phrase(&mut self) -> Parsed<Phrase> {
        if self.at_member() {
            return self.member().map(Phrase::Define);
        }
        let term = self.term()?;
        self.end_with(";;").map(|()| Phrase::Evaluate(term))
    }

    fn member(&mut self) -> Parsed<Member> {
        let is_module = self.bump().text == "mod";
        let Named { name, span: place } = self.name()?;
        self.expect("=")?;
        Ok(Member { name, place, is_module, value: self.term()? })
    }

    fn term(&mut self) -> Parsed<Term> {
        self.nested(|parser| {
            let opener = parser.peek();
            let kind = if parser.eat("fun") {
                let parameter = parser.name()?;
                parser.expect("->")?;
                TermKind::Function(parameter, Box::new(parser.term()?))
            } else if parser.eat("link") {
                let module = parser.term()?;
                parser.expect_after("in", opener)?;
                TermKind::Link(Box::new([module, parser.term()?]))
            } else {
                let left = parser.application()?;
                if !parser.eat("⋊") {
                    return Ok(left);
                }
                TermKind::Link(Box::new([left, parser.term()?]))
            };
            Ok(Term { kind, span: parser.since(opener.span) })
        })
    }

    fn application(&mut self) -> Parsed<Term> {
        let mut function = self.atom()?;
        while self.peek().kind == Kind::Name || self.at("(") || self.at("struct") {
            let argument = self.atom()?;
            function = Term {
                span: function.span.to(argument.span),
                kind: TermKind::Apply(Box::new([function, argument])),
            };
            self.deepen()?;
        }
        Ok(function)
    }

    fn atom(&mut self) -> Parsed<Term> {
        let opener = self.peek();
        let kind = if opener.kind == Kind::Name {
            TermKind::Name(self.name()?.name)
        } else if self.eat("struct") {
            let mut members = Vec::new();
            let phrases = member_phrases("");
            let member = &mut |parser: &mut Self| {
                let member = parser.member()?;
                match parser.at_member() || parser.at("end") || parser.at_end() {
                    true => Ok(member),
                    false => Err(SyntaxError {
                        wanted: Wanted::Unknown,
                        ..parser.missing_partner("end", opener)
                    }),
                }
            };
            while self.at_member() {
                members.extend(self.recovering(&phrases, Some(opener.span), member)?);
            }
            self.expect_after("end", opener)?;
            TermKind::Struct(self.within_width(members)?)
        } else if self.eat("(") {
            let inner = if self.at(")") { TermKind::Unit } else { self.term()?.kind };
            self.expect_after(")", opener).map(|_| inner)?
        } else {
            return Err(self.unexpected(Expected::Phrase("an expression")));
        };
        Ok(Term { kind, span: self.since(opener.span) })
    }
}
