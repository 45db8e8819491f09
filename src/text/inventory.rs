//! A first pass over an entry, which finds what decides its field and its ring.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::locate;
use super::joined::{Split, split};
use super::lexer::{Lexer, Token};
use super::names::{check_count, is_call, is_function};
use super::root::Root;
use super::wide::Wide;
use crate::control::{Context, Error, Result};

/// PARI nests one residue for each step of a tower, and one for the prime.
const MAX_NESTED_MODULI: usize = 16;
/// No more generators and functions than this stand among the names of a ring of the largest size.
const OTHER_NAMES: usize = 512;

/// Names that the user or the text has declared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    names: FxHashSet<String>,
    longest: usize,
}

impl Declared {
    pub fn add(&mut self, name: &str) {
        self.longest = self.longest.max(name.len());
        self.names.insert(name.to_owned());
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn longest(&self) -> usize {
        self.longest
    }
}

/// How a name is used.
#[derive(Default)]
pub(super) struct Usage {
    /// The offset of its first use.
    pub first: usize,
    /// Whether some use is no call.
    pub is_variable: bool,
    /// Whether some use has no bracket after it.
    pub stands_alone: bool,
    /// The first use with a bracket after it, and whether a space is between them.
    pub before_bracket: Option<(usize, bool)>,
    /// Whether a number stands directly before it, as in `2xy`.
    pub follows_digits: bool,
}

#[derive(Default)]
pub(crate) struct Inventory {
    pub(super) names: FxHashMap<String, Usage>,
    /// Each radical once, with its offset.
    pub roots: Vec<(Root, usize)>,
    /// Each modulus of a `Mod(value, modulus)` once, an inner one before the one that holds it.
    pub moduli: Vec<Range<usize>>,
    pub(super) has_product_sign: bool,
    /// Whether it has a `+` or a power.
    pub(super) has_formula: bool,
    pub(super) has_adjacent_names: bool,
    pub(super) tokens: usize,
}

impl Inventory {
    /// A name that is joined from `known` ones counts as a use of each. If `known` is `complete`,
    /// other names are left for the parser to refuse.
    pub fn of(
        text: &str,
        known: &dyn Fn(&str) -> bool,
        complete: bool,
        wide: &Wide,
        context: &Context,
    ) -> Result<Self> {
        let mut lexer = Lexer::new(text, context);
        (lexer.wide, lexer.reads_roots) = (Some(wide), true);
        lexer.skip_label();
        let (mut inventory, mut residues) = (Self::default(), Residues::default());
        let (mut radicals, mut previous, mut end) = (FxHashSet::default(), Token::End, 0);
        loop {
            context.poll_at(inventory.tokens)?;
            let token = lexer.next()?;
            match token {
                Token::End => break,
                Token::Name if lexer.name() == "Mod" => residues.open(&lexer)?,
                Token::Name => {
                    inventory.has_adjacent_names |= previous == Token::Name;
                    let follows_digits = matches!(previous, Token::Number(_)) && end == lexer.start;
                    inventory.meet(&lexer, known, complete, follows_digits)?;
                }
                Token::Root => {
                    let root = lexer.root.take().expect("the lexer has just read one");
                    if radicals.insert(root.radical.clone()) {
                        context.reserve(&mut inventory.roots, 1)?;
                        inventory.roots.push((*root, lexer.start));
                    }
                }
                Token::Symbol(b'*') => inventory.has_product_sign = true,
                Token::Symbol(b'+' | b'^') | Token::Superscript(_) => inventory.has_formula = true,
                Token::Symbol(symbol) => inventory.moduli.extend(residues.meet(symbol, &lexer)),
                _ => {}
            }
            (previous, end, inventory.tokens) = (token, lexer.cursor.offset, inventory.tokens + 1);
        }
        Ok(inventory)
    }

    fn meet(
        &mut self,
        lexer: &Lexer<'_>,
        known: &dyn Fn(&str) -> bool,
        complete: bool,
        follows_digits: bool,
    ) -> Result<()> {
        let (name, first) = (lexer.name(), lexer.start);
        if !self.names.contains_key(name) {
            if let Some(longest) = lexer.wide.and_then(|wide| wide.longest_name)
                && !known(name)
                && !is_function(name)
                && let Split::One(pieces) = split(name, longest, |p| known(p).then_some(p))
            {
                for (piece, _) in pieces {
                    if !self.names.get(piece).is_some_and(|usage| usage.is_variable) {
                        let usage = Usage { first, is_variable: true, ..Usage::default() };
                        self.names.insert(piece.to_owned(), usage);
                    }
                }
                return Ok(());
            } else if complete && !known(name) {
                return Ok(());
            }
            check_count(self.names.len().saturating_sub(OTHER_NAMES))
                .map_err(|error| locate(error, lexer.cursor.text, first))?;
            self.names.insert(name.to_owned(), Usage { first, ..Usage::default() });
        }
        let usage = self.names.get_mut(name).expect("it has been added");
        usage.follows_digits |= follows_digits;
        usage.is_variable =
            usage.is_variable || !is_call(lexer) && lexer.cursor.peek() != Some('[');
        if { lexer.cursor }.eat_spaced("(") {
            usage.before_bracket.get_or_insert((first, lexer.cursor.peek() != Some('(')));
        } else {
            usage.stands_alone = true;
        }
        Ok(())
    }

    /// The names that are no functions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().filter(|(_, usage)| usage.is_variable).map(|(name, _)| name.as_str())
    }

    /// Where `name` is first used.
    pub fn first_use(&self, name: &str) -> Option<usize> {
        self.names.get(name).map(|usage| usage.first)
    }
}

/// Follows the brackets, to find the second argument of each `Mod`.
#[derive(Default)]
struct Residues<'a> {
    depth: usize,
    /// For each open one: the depth of its arguments, and the start of its modulus once known.
    open: Vec<(usize, Option<usize>)>,
    seen: FxHashSet<&'a str>,
}

impl<'a> Residues<'a> {
    fn open(&mut self, lexer: &Lexer<'_>) -> Result<()> {
        if self.open.len() == MAX_NESTED_MODULI {
            let message = format!("residues nest over the limit of {MAX_NESTED_MODULI} levels");
            return Err(locate(Error::limit(message), lexer.cursor.text, lexer.start));
        } else if lexer.cursor.peek() == Some('(') {
            self.open.push((self.depth + 1, None));
        }
        Ok(())
    }

    /// Returns a new modulus that `symbol` ends.
    fn meet(&mut self, symbol: u8, lexer: &Lexer<'a>) -> Option<Range<usize>> {
        let depth = self.depth;
        match symbol {
            b'(' | b'[' | b'{' => self.depth += 1,
            b',' => {
                let (_, start) = self.open.last_mut().filter(|(own, _)| *own == depth)?;
                start.get_or_insert(lexer.cursor.offset);
            }
            b')' | b']' | b'}' => {
                self.depth = depth.saturating_sub(1);
                let modulus = self.open.pop_if(|(own, _)| *own == depth)?.1?..lexer.start;
                return self.seen.insert(&lexer.cursor.text[modulus.clone()]).then_some(modulus);
            }
            _ => {}
        }
        None
    }
}
