//! An explanation as one self-contained page.

use std::fmt::Write;

use super::{Event, Explanation, Judgement, Step};
use crate::base::bounds::deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Sources, Span};

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\r', "&#13;")
}

/// The attributes by which the page's script finds `span` in the source: byte offsets.
fn place(source: &Source, span: Span) -> String {
    let range = source.range(span);
    format!(r#"data-start="{}" data-end="{}""#, range.start, range.end)
}

impl Explanation {
    /// The page. `errors` are shown in place of a result.
    pub fn to_html(&self, sources: &Sources, errors: &[Diagnostic]) -> String {
        let source = sources.main();
        let mut tree = String::new();
        self.roots.iter().for_each(|root| self.write_judgement(*root, source, &mut tree));
        let outcome =
            errors.iter().map(|error| error.to_text(sources)).chain(self.result.iter().cloned());
        let parts = [
            ("title", escape(source.name())),
            ("source", escape(source.text())),
            ("verdict", if errors.is_empty() { "accepted" } else { "rejected" }.to_owned()),
            ("result", escape(&outcome.collect::<Vec<_>>().join("\n"))),
            ("steps", self.steps(source)),
            ("tree", tree),
        ];
        // One pass over the template, so that no program text is ever taken for a placeholder.
        let fill = |(index, piece): (usize, &str)| match parts
            .iter()
            .find(|&&(name, _)| index % 2 == 1 && name == piece)
        {
            Some((_, content)) => content.clone(),
            None => piece.to_owned(),
        };
        include_str!("page.html").split("@@").enumerate().map(fill).collect()
    }

    fn write_judgement(&self, index: usize, source: &Source, html: &mut String) {
        let judgement @ Judgement { rule, span, ty, premises, equations, .. } =
            &self.judgements[index];
        html.push_str(r#"<div class="rule"><div class="premises">"#);
        premises.iter().for_each(|premise| deep(|| self.write_judgement(*premise, source, html)));
        let term = escape(&judgement.term(source));
        let ty = escape(ty);
        let _ = write!(
            html,
            r#"</div><div class="conclusion" {}><small>{rule}</small>{term} <b>{}{ty}</b>"#,
            place(source, *span),
            if ty.is_empty() { "" } else { ": " }
        );
        for index in equations {
            let _ = write!(
                html,
                r#"<i data-constraint="{index}">({}) {}</i>"#,
                index + 1,
                escape(&self.equation(*index))
            );
        }
        html.push_str("</div></div>");
    }

    fn steps(&self, source: &Source) -> String {
        let mut html = String::new();
        let mut current = None;
        for event in &self.events {
            let (class, span) = match event {
                Event::Solve(index) => ("solve", self.equations[*current.insert(*index)].span),
                Event::Step { step, .. } => {
                    let class = if matches!(step, Step::Clash | Step::Occurs) {
                        "step failed"
                    } else {
                        "step"
                    };
                    (class, current.map(|index| self.equations[index].span).unwrap_or_default())
                }
                Event::Generalize { span, .. } | Event::Instantiate { span, .. } => {
                    current = None;
                    ("scheme", *span)
                }
            };
            let (name, description) = self.event(event, source);
            let constraint = current.map(|number| number.to_string()).unwrap_or_default();
            let _ = writeln!(
                html,
                r#"<li class="{class}" data-constraint="{constraint}" {}><b>{name}</b> {}</li>"#,
                place(source, span),
                escape(&description)
            );
        }
        html
    }
}
