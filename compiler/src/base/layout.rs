//! Text with boxes and breaks, laid out as OCaml's toplevel does, by Oppen's algorithm.
//!
//! Printers build plain strings, so a box or a break is a control character in the text. Nothing
//! else that they print has those.

use std::collections::VecDeque;

/// The toplevel keeps its lines under 80 columns with these two.
const MARGIN: isize = 78;
const MOST_INDENT: isize = 68;

/// Each opens a box, whose further lines are indented by so much.
pub(crate) const OPEN: [&str; 3] = ["\u{1}", "\u{2}", "\u{3}"];
/// Opens a box in which every break is taken if any is. It indents by two.
pub(crate) const OPEN_ALL_OR_NONE: &str = "\u{4}";
pub(crate) const CLOSE: &str = "\u{5}";
/// A space, or a new line.
pub(crate) const BREAK: &str = "\u{6}";
/// The same, with the new line two columns further in, or further out.
pub(crate) const BREAK_IN: &str = "\u{7}";
pub(crate) const BREAK_OUT: &str = "\u{8}";

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Structural,
    AllOrNone,
    Fits,
}

#[derive(Clone, Copy)]
enum Token<'t> {
    Text(&'t str),
    Open(Style, isize),
    Close,
    Break(isize),
}

fn is_mark(character: char) -> bool {
    ('\u{1}'..='\u{8}').contains(&character)
}

/// `text` in a box.
pub(crate) fn boxed(indent: usize, text: &str) -> String {
    [OPEN[indent], text, CLOSE].concat()
}

/// `text` on one line.
pub(crate) fn flat(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for token in tokens(text) {
        match token {
            Token::Text(text) => line.push_str(text),
            Token::Break(_) => line.push(' '),
            Token::Open(..) | Token::Close => {}
        }
    }
    line
}

fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let length = text.find(is_mark).map_or(text.len(), |start| start.max(1));
        let (first, rest) = text.split_at(length);
        text = rest;
        Some(match first {
            "" => return None,
            OPEN_ALL_OR_NONE => Token::Open(Style::AllOrNone, 2),
            CLOSE => Token::Close,
            BREAK => Token::Break(0),
            BREAK_IN => Token::Break(2),
            BREAK_OUT => Token::Break(-2),
            _ => match OPEN.iter().position(|open| *open == first) {
                Some(indent) => Token::Open(Style::Structural, indent as isize),
                None => Token::Text(first),
            },
        })
    })
}

/// A token that waits until it is known how much follows it.
struct Waiting<'t> {
    token: Token<'t>,
    /// The width of all that came before it.
    start: isize,
    /// Of a box, or from a break to the next one.
    size: Option<isize>,
}

#[derive(Default)]
struct Page<'t> {
    text: String,
    queue: VecDeque<Waiting<'t>>,
    /// How many tokens have left the queue.
    printed: usize,
    /// The numbers of the boxes and breaks that have no size yet.
    unsized_tokens: Vec<usize>,
    width: isize,
    /// The open boxes, each with the column that its lines start at.
    boxes: Vec<(Style, isize)>,
    column: isize,
    indent: isize,
    is_line_empty: bool,
}

/// `text`, with as many of its breaks taken as its boxes need.
pub(crate) fn wrapped(text: &str) -> String {
    let mut page = Page { is_line_empty: true, ..Page::default() };
    tokens(text).for_each(|token| page.add(token));
    while let Some(Waiting { token, size, .. }) = page.queue.pop_front() {
        page.print(token, size);
    }
    page.text
}

impl<'t> Page<'t> {
    fn add(&mut self, token: Token<'t>) {
        let number = self.printed + self.queue.len();
        let size = if let Token::Text(text) = token { Some(text.len() as isize) } else { None };
        let size = size.or(matches!(token, Token::Close).then_some(0));
        self.queue.push_back(Waiting { token, start: self.width, size });
        match token {
            Token::Open(..) => self.unsized_tokens.push(number),
            Token::Break(_) => {
                self.width += 1;
                self.settle(true);
                self.unsized_tokens.push(number);
            }
            Token::Close => {
                self.settle(true);
                self.settle(false);
            }
            Token::Text(text) => {
                self.width += text.len() as isize;
                self.advance();
            }
        }
    }

    fn settle(&mut self, is_break: bool) {
        let Some(number) = self.unsized_tokens.last() else { return };
        match number.checked_sub(self.printed).map(|index| &mut self.queue[index]) {
            Some(waiting) if matches!(waiting.token, Token::Break(_)) == is_break => {
                waiting.size = Some(self.width - waiting.start);
                self.unsized_tokens.pop();
            }
            Some(_) => {}
            None => self.unsized_tokens.clear(),
        }
    }

    /// Prints what has its size, and what is too long for its line whatever follows.
    fn advance(&mut self) {
        while let Some(&Waiting { token, start, size }) = self.queue.front()
            && (size.is_some() || self.width - start >= MARGIN - self.column)
        {
            self.queue.pop_front();
            self.printed += 1;
            self.print(token, size);
        }
    }

    fn print(&mut self, token: Token, size: Option<isize>) {
        let overflows = |page: &Page| size.is_none_or(|size| size > MARGIN - page.column);
        let (style, start) = self.boxes.last().copied().unwrap_or((Style::Fits, 0));
        match token {
            Token::Text(text) => {
                self.text.push_str(text);
                self.column += text.len() as isize;
                self.is_line_empty = false;
            }
            Token::Open(own, indent) => {
                if self.column > MOST_INDENT.max(start) && style != Style::Fits {
                    self.new_line(start);
                }
                self.boxes
                    .push((if overflows(self) { own } else { Style::Fits }, self.column + indent));
            }
            Token::Close => _ = self.boxes.pop(),
            Token::Break(offset) => {
                let is_taken = match style {
                    Style::Fits => false,
                    Style::AllOrNone => true,
                    Style::Structural => {
                        !self.is_line_empty && (overflows(self) || self.indent > start + offset)
                    }
                };
                if is_taken {
                    self.new_line(start + offset);
                } else {
                    self.text.push(' ');
                    self.column += 1;
                }
            }
        }
    }

    fn new_line(&mut self, indent: isize) {
        self.indent = indent.clamp(0, MOST_INDENT);
        self.column = self.indent;
        self.is_line_empty = true;
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', self.indent as usize));
    }
}
