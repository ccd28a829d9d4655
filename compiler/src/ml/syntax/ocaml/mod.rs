//! The parser of `ml`, by recursive descent. This file has the top-level phrases.

mod atom;
mod expr;
mod function;
pub(super) mod interface;
mod mentions;
mod module;
mod operator;
mod pattern;
mod types;

pub(crate) use mentions::FreeModule;
use mentions::Mentions;

use super::tree::{Definition, ExprKind, Item, Path, Size, Tree, TypeExprId};
use crate::base::{Language, Name, Named};
use crate::lexer::cursor::{Cursor, Parse, Parsed, parser};
use crate::lexer::problem::{Expected, SyntaxError, Wanted};
use crate::lexer::recovery::Recover;
use crate::lexer::token::{Kind, Token};
use crate::ml::problem::{Feature, Problem};

struct Parser<'s> {
    cursor: Cursor<'s>,
    tree: Tree,
    mentions: Mentions,
    /// `Some` while a host's interface is being parsed.
    interface: Option<interface::HostInterface>,
}
parser!(Parser);

impl<'s> Recover<'s> for Parser<'s> {
    type Mark = (Size, usize);

    fn mark(&self) -> Self::Mark {
        (self.tree.size(), self.mentions.depth())
    }

    fn rewind(&mut self, (size, depth): Self::Mark) {
        self.tree.truncate(size);
        self.mentions.leave(depth);
    }
}

fn starts_definition(token: &Token) -> bool {
    matches!(token.fixed(), "let" | "type" | "exception" | "module" | "open" | "include")
}

/// The phrases of one text. Their nodes are in a tree that several files share.
pub(crate) struct File {
    pub(crate) items: Vec<Item>,
    pub(crate) free_modules: Vec<FreeModule>,
    /// The free module that each `open` or `include` starts from. `None` if it is the file's own.
    pub(crate) opened: Vec<Option<Name>>,
}

pub(super) fn parse(cursor: Cursor, tree: &mut Tree) -> Parsed<File> {
    let mut parser = Parser::new(cursor.without_attributes(), std::mem::take(tree));
    let items = parser.items(None)?;
    *tree = parser.tree;
    Ok(parser.mentions.into_file(items))
}

/// A part of a program that can be parsed by itself.
#[derive(Clone, Copy)]
pub(crate) enum Fragment {
    Expression,
    /// What follows `let`, or `let rec`.
    Clauses {
        is_recursive: bool,
    },
}

/// Parses `text`, which starts at the offset `start`, into a tree of one item.
pub(crate) fn parse_fragment(text: &str, start: u32, fragment: Fragment) -> Parsed<Tree> {
    let cursor = Cursor::over(text, start, Language::Ml)?.without_attributes();
    let mut parser = Parser::new(cursor, Tree::default());
    let item = match fragment {
        Fragment::Expression => Item::Expression(parser.sequence()?),
        Fragment::Clauses { is_recursive } => {
            Item::Let(Definition { is_recursive, ..parser.definition()? })
        }
    };
    if !parser.at_end() {
        return Err(parser.stuck("the end"));
    }
    parser.tree.items.push(item);
    Ok(parser.tree)
}

/// Parses the type of a library function.
pub(crate) fn parse_signature(text: &str) -> Parsed<(Tree, TypeExprId)> {
    let mut parser = Parser::new(Cursor::over(text, 0, Language::Ml)?, Tree::default());
    parser.type_expr().map(|ty| (parser.tree, ty))
}

impl Parser<'_> {
    fn new(cursor: Cursor, tree: Tree) -> Parser {
        Parser { cursor, tree, mentions: Mentions::default(), interface: None }
    }

    fn unsupported(&self, feature: Feature) -> SyntaxError {
        Problem::Unsupported(feature).at(self.peek().span).into()
    }

    /// The error for a token that cannot come here. It names the OCaml feature that it may start.
    fn stuck(&self, expected: &'static str) -> SyntaxError {
        let feature = match (self.peek().fixed(), self.peek_ahead(1).fixed()) {
            ("`", _) | ("[", "`" | "<" | ">") => Feature::PolymorphicVariants,
            ("#", _)
                if self.previous().fixed() == ";;" || self.previous().span == self.peek().span =>
            {
                Feature::Directives
            }
            ("object" | "class" | "new" | "#" | "method" | "<", _)
                if !self.at("<") || expected == "a type" =>
            {
                Feature::Objects
            }
            (".", _) if self.previous().fixed() == "->" => Feature::Refutations,
            ("external", _) => Feature::External,
            ("constraint", _) => Feature::TypeConstraints,
            ("[" | "{", next) if next.starts_with('%') => Feature::Extensions,
            _ => return self.unexpected(Expected::Phrase(expected)),
        };
        self.unsupported(feature)
    }

    /// Those of the file, or of the `struct` that is `opener`.
    fn items(&mut self, opener: Option<Token>) -> Parsed<Vec<Item>> {
        let phrases = super::phrases(";;", |token| starts_definition(token) || token.text == "def");
        let is_over = |parser: &Self| parser.at_end() || opener.is_some() && parser.at("end");
        let mut items = Vec::new();
        let mut may_be_expression = true;
        loop {
            while self.eat(";;") {
                may_be_expression = true;
            }
            if is_over(self) {
                return Ok(items);
            }
            let item = &mut |parser: &mut Self| {
                let item = parser.item(may_be_expression, opener)?;
                match is_over(parser) || parser.at(";;") || starts_definition(&parser.peek()) {
                    true => Ok(item),
                    false => Err(parser.no_item(opener)),
                }
            };
            let item = self.recovering(&phrases, opener.map(|opener| opener.span), item)?;
            may_be_expression &= item.is_none();
            items.extend(item);
        }
    }

    fn item(&mut self, may_be_expression: bool, opener: Option<Token>) -> Parsed<Item> {
        match self.peek().fixed() {
            "let" => self.let_item(may_be_expression),
            "type" => self.type_declarations(),
            "exception" | "module" | "open" | "include" => self.scoped_item(),
            _ if may_be_expression && self.at_def() => self.def(),
            _ if may_be_expression && !self.at("end") => self.sequence().map(Item::Expression),
            _ => Err(self.no_item(opener)),
        }
    }

    /// The error for a token that neither goes on with an item nor starts one.
    fn no_item(&self, opener: Option<Token>) -> SyntaxError {
        let error = match opener {
            Some(opener) => self.missing_partner("end", opener),
            None => self.stuck("a definition, or `;;`"),
        };
        SyntaxError { wanted: Wanted::Unknown, ..error }
    }

    /// `def` is a keyword only here, so that OCaml programs can still use it as a name.
    fn at_def(&self) -> bool {
        let parameters =
            (1..).take_while(|distance| self.peek_ahead(*distance).kind == Kind::Name).count();
        self.peek().text == "def"
            && parameters > 0
            && self.peek_ahead(parameters + 1).fixed() == "="
    }

    fn def(&mut self) -> Parsed<Item> {
        self.bump();
        Ok(Item::Let(Definition { is_recursive: true, clauses: vec![self.clause()?] }))
    }

    fn let_item(&mut self, may_be_expression: bool) -> Parsed<Item> {
        if may_be_expression
            && matches!(self.peek_ahead(1).fixed(), "open" | "module" | "exception")
        {
            return self.sequence().map(Item::Expression);
        }
        let start = self.bump().span;
        let definition = self.definition()?;
        if !self.eat("in") {
            return Ok(Item::Let(definition));
        }
        // OCaml wants `;;` before such an expression. Nothing else can be meant, so we do not.
        let body = self.sequence()?;
        Ok(Item::Expression(self.tree.add(ExprKind::Let(definition, body), self.since(start))))
    }

    /// The `A.B.` before a name.
    fn module_prefix(&mut self) -> Vec<Named> {
        let modules = self.module_names();
        modules.first().into_iter().for_each(|first| self.mentions.mention(first));
        modules
    }

    /// A path that starts inside some signature, and so names no module that is in scope.
    fn path_inside(&mut self, kind: Kind, description: &'static str) -> Parsed<Path> {
        let modules = self.module_names();
        self.path_after(modules, kind, description)
    }

    /// How far ahead the first token is that is no part of an `A.B.`.
    fn after_modules(&self) -> usize {
        let is_module = |at| {
            self.peek_ahead(at).kind == Kind::Capitalized && self.peek_ahead(at + 1).fixed() == "."
        };
        (0..).step_by(2).find(|at| !is_module(*at)).unwrap_or(0)
    }

    /// Takes `(::)`, if that is here.
    fn eat_cons_name(&mut self) -> bool {
        let tokens = ["(", "::", ")"];
        (0..).zip(tokens).all(|(at, token)| self.peek_ahead(at).fixed() == token)
            && tokens.into_iter().all(|token| self.eat(token))
    }

    fn module_names(&mut self) -> Vec<Named> {
        let mut modules = Vec::new();
        while self.peek().kind == Kind::Capitalized && self.peek_ahead(1).fixed() == "." {
            let token = self.bump();
            modules.push(Named { name: Name::from(token.text), span: token.span });
            self.bump();
        }
        modules
    }

    fn path_after(
        &mut self,
        modules: Vec<Named>,
        kind: Kind,
        description: &'static str,
    ) -> Parsed<Path> {
        let Named { name, span } = self.expect_kind(kind, description)?;
        Ok(Path { span: modules.first().map_or(span, |first| first.span.to(span)), modules, name })
    }

    fn path(&mut self, kind: Kind, description: &'static str) -> Parsed<Path> {
        let modules = self.module_prefix();
        self.path_after(modules, kind, description)
    }

    /// Whether the token so far ahead can name a field. Rust's fields may be spelt like our keywords.
    fn is_label(&self, distance: usize) -> bool {
        let token = self.peek_ahead(distance);
        token.kind == Kind::Name || token.fixed().starts_with(char::is_lowercase)
    }

    fn label(&mut self) -> Parsed<Path> {
        let modules = self.module_prefix();
        let kind = if self.is_label(0) { self.peek().kind } else { Kind::Name };
        self.path_after(modules, kind, "a field's name")
    }

    /// A label that `mark` need not follow, unless it is a keyword, which cannot name a variable too.
    fn label_before(&mut self, mark: &'static str) -> Parsed<Path> {
        let label = self.label()?;
        match self.previous().kind == Kind::Name || self.at(mark) {
            true => Ok(label),
            false => Err(self.unexpected(Expected::Token(mark))),
        }
    }
}
