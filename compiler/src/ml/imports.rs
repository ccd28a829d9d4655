//! Gathers the files of a program into one tree, in which each is a module before its first user.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::check::context::Context;
use super::check::scope::Scope;
use super::problem::{Namespace, Problem};
use super::syntax::module::ModuleKind;
use super::syntax::tree::{Item, Tree};
use super::syntax::{self, File, FreeModule};
use crate::base::bounds::{Limit, SOURCE_BYTES, deep};
use crate::base::diagnostic::{Code, Diagnostic, Fix};
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, ModuleFiles, Name, Named, meter};
use crate::lexer::cursor::{Parsed, metered};
use crate::lexer::damage::Damage;

/// A whole program.
#[derive(Default)]
pub(super) struct Gathered {
    pub(super) tree: Tree,
    /// Its syntax errors. With any, the tree is only a guess at what was meant.
    pub(super) damage: Damage,
    /// The first mention in each file of each module that has no file.
    missing: Vec<Named>,
    /// Each text in the order of the tree's items, with the module that it is. The last is none.
    files: Vec<(Option<Named>, Arc<Source>)>,
}

struct Importer<'a> {
    files: &'a ModuleFiles,
    sources: &'a mut Sources,
    scope: &'a Scope,
    gathered: Gathered,
    /// The modules that are waiting for others, the outermost first.
    waiting: Vec<Name>,
    /// Whether each module that has been begun is finished.
    begun: HashMap<Name, bool>,
    /// The modules inside those that are finished, each with the file that has it.
    inner: HashSet<(Name, Name)>,
    /// Their names alone.
    inner_names: HashSet<Name>,
    /// The finished ones that pass on another's modules.
    relays: HashSet<Name>,
    length: usize,
}

pub(super) fn gather(
    main: &Arc<Source>,
    sources: &mut Sources,
    files: &ModuleFiles,
    context: &Context,
) -> Result<Gathered, Vec<Diagnostic>> {
    if context.language != Language::Ml {
        return Gathered::alone(main, context.language);
    }
    let mut importer = Importer {
        files,
        sources,
        scope: &context.scope,
        gathered: Gathered::default(),
        waiting: Vec::new(),
        begun: HashMap::default(),
        inner: HashSet::default(),
        inner_names: HashSet::default(),
        relays: HashSet::default(),
        length: main.text().len(),
    };
    let own = importer.parse(main).map_err(|error| importer.gathered.damage.or(error))?;
    let tree = &mut importer.gathered.tree;
    tree.imported = tree.items.len();
    tree.items.extend(own);
    importer.gathered.files.push((None, main.clone()));
    Ok(importer.gathered)
}

impl Importer<'_> {
    /// The items of a file. Those of the files that it needs are in the tree by then.
    fn parse(&mut self, source: &Source) -> Parsed<Vec<Item>> {
        let Gathered { tree, damage, .. } = &mut self.gathered;
        let File { items, free_modules, opened } =
            metered(source, || syntax::parse_file(source, tree, damage))?;
        for FreeModule { name, opens_before } in free_modules {
            meter::verdict(name.span)?;
            let is_known = self.is_in_scope(&name.name)
                || self.may_be_from(&opened[..opens_before], &name.name);
            match self.begun.get(&name.name) {
                Some(false) => return Err(self.circle_at(&name).at(name.span).into()),
                None if !is_known => deep(|| self.import(name))?,
                _ => {}
            }
        }
        Ok(items)
    }

    /// A file that merely lies beside a script does not hide a module of the library.
    fn is_in_scope(&self, module: &str) -> bool {
        !self.files.is_given(module)
            && self.scope.meanings(Namespace::Module, module).next().is_some()
    }

    fn may_be_from(&self, opened: &[Option<Name>], module: &Name) -> bool {
        let has_it = |root: &Option<Name>| {
            root.as_ref().is_none_or(|root| {
                self.relays.contains(root)
                    || !self.begun.contains_key(root) && !self.is_in_scope(root)
                    || self.inner.contains(&(root.clone(), module.clone()))
            })
        };
        self.inner_names.contains(module)
            && meter::spend(16 * opened.len())
            && opened.iter().any(has_it)
    }

    fn import(&mut self, name: Named) -> Parsed<()> {
        let found = self.files.find(&name.name);
        let Some(source) = found.map_err(|why| Problem::UnreadableModule(why).at(name.span))?
        else {
            self.gathered.missing.push(name);
            return Ok(());
        };
        let before = self.length;
        self.length += source.text().len() + 1;
        if self.length > SOURCE_BYTES {
            return Err(Limit::Source.exceeded_at(name.span).into());
        }
        meter::extend(before, self.length);
        let source = self.sources.add(source);
        self.begun.insert(name.name.clone(), false);
        self.waiting.push(name.name.clone());
        let items = self.parse(&source)?;
        self.waiting.pop();
        self.begun.insert(name.name.clone(), true);
        self.note_inner_modules(&name.name, &items);
        let start = source.span().start;
        let name = Named { span: Span { start, end: start }, ..name };
        self.gathered.files.push((Some(name.clone()), source));
        add_file(&mut self.gathered.tree, name, items);
        Ok(())
    }

    fn note_inner_modules(&mut self, file: &Name, items: &[Item]) {
        for item in items {
            if let Item::Module(name, _) = item {
                self.inner.insert((file.clone(), name.name.clone()));
                self.inner_names.insert(name.name.clone());
            }
            let (Item::Module(_, body) | Item::Include(body)) = item else { continue };
            match &body.kind {
                ModuleKind::Structure(items) => deep(|| self.note_inner_modules(file, items)),
                _ => drop(self.relays.insert(file.clone())),
            }
        }
    }

    fn circle_at(&self, module: &Named) -> Problem {
        let members = self.waiting.iter().skip_while(|name| **name != module.name);
        Problem::CircularImport(members.map(Name::to_string).collect())
    }
}

fn add_file(tree: &mut Tree, name: Named, items: Vec<Item>) {
    let module = tree.add_module(ModuleKind::Structure(items), name.span);
    tree.items.push(Item::Module(name, module));
}

impl Gathered {
    /// A program of a language that has no other files.
    pub(super) fn alone(
        source: &Arc<Source>,
        language: Language,
    ) -> Result<Gathered, Vec<Diagnostic>> {
        let mut damage = Damage::default();
        let tree = metered(source, || syntax::parse(source, language, Some(&mut damage)));
        let tree = tree.map_err(|error| damage.or(error))?;
        Ok(Gathered { tree, damage, missing: Vec::new(), files: vec![(None, source.clone())] })
    }

    /// The tree of the program with `fix` made, unless that adds a syntax error. What follows an edit
    /// moves, in later sources too.
    pub(super) fn read_again(&self, fix: &Fix, language: Language) -> Option<Tree> {
        let mut tree = Tree::default();
        let mut damage = Damage::default();
        for (module, source) in &self.files {
            let source = source.with(fix);
            if language != Language::Ml {
                tree = syntax::parse(&source, language, Some(&mut damage)).ok()?;
                break;
            }
            let items = syntax::parse_file(&source, &mut tree, &mut damage).ok()?.items;
            match module {
                Some(name) => add_file(&mut tree, name.clone(), items),
                None => tree.items.extend(items),
            }
        }
        (damage.count() <= self.damage.count()).then_some(tree)
    }

    /// Says of each unknown module where it was looked for.
    pub(super) fn note_searches(&self, errors: &mut [Diagnostic], files: &ModuleFiles) {
        for error in errors.iter_mut().filter(|error| error.code == Code::UnknownName) {
            let is_blamed = |module: &&Named| error.labels[0].span == module.span;
            let module = self.missing.iter().find(is_blamed);
            error.notes.extend(module.and_then(|module| files.searched_for(&module.name)));
        }
    }
}
