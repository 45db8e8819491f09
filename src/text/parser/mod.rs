//! Turns text into a postfix program, by operator precedence on an explicit stack.
//!
//! The program comes in batches, so a consumer that runs each batch never holds all of it.
//! Cost: time linear in the text, and space linear in its nesting.

mod terms;
mod wide_forms;
mod wide_names;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::Atom;
use super::characters::{BLANK, locate, quoted, syntax};
use super::dialect::Products;
use super::exponent::Exponents;
use super::lexer::{Call, Lexer, Token};
use super::names::{Meaning, Names};
use super::program::{Instruction, Op};
use super::root::Root;
use super::wide::{Joined, Survey};
use crate::arith::Int;
use crate::control::{Context, Error, Phase, Result};
use crate::field::Rational;
use crate::tower::Radical;
use terms::Scratch;
pub(crate) use wide_forms::compile_widely;

/// Five times the depth of the longest Horner forms that users are known to bring.
pub(super) const MAX_NESTING: usize = 100_000;
/// Fits the cache, and lets a short text show its syntax errors before any of it is expanded.
pub(super) const BATCH_TOKENS: usize = 2048;

/// Runs of plain terms have few tokens for their length.
const BATCH_BYTES: usize = 1 << 15;

/// An operator or bracket that waits for its right side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Bracket,
    Enclosed(Enclosure),
    /// Inside a row of `det([[..], [..]])`; `order` is 0 until the first row ends.
    Matrix {
        order: usize,
        row: usize,
        column: usize,
    },
    Add,
    Subtract,
    Multiply,
    /// Holds the count of variables read before it.
    Divide(usize),
    /// The unwritten product in `1/2x`, which holds the count of variables read before it. Some
    /// read that as `1/(2x)`, so it passes only if that reading is no polynomial.
    ProductAfterDivision(usize),
    Negate,
    Power,
}

/// The brackets of the wide grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Square,
    Brace,
    /// The arguments of `\frac`.
    Numerator,
    Denominator,
    /// An argument of a call: the bracket that closes it, and whether an argument came before.
    Argument(Call, u8, bool),
}

const AFTER_DIVISION: &str =
    "a product without `*` after a division is ambiguous: write `(a/b)*c` or `a/(b*c)`";

const SUM: u8 = 1;
const PRODUCT: u8 = 2;

impl Pending {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket | Self::Enclosed(_) | Self::Matrix { .. } => 0,
            Self::Add | Self::Subtract => SUM,
            Self::Multiply | Self::Divide(_) | Self::ProductAfterDivision(_) => PRODUCT,
            Self::Negate | Self::Power => 3,
        }
    }

    /// Whether any number of these can wait at once.
    fn nests(self) -> bool {
        !matches!(self.precedence(), SUM | PRODUCT)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    /// After an opening bracket or a comma.
    BeforeSum,
    BeforeOperand,
    AfterOperand,
    AfterSuperscript,
    Finished,
}

/// The whole program of `text[start..]`, to be run later.
pub(crate) fn compile(
    text: &str,
    start: usize,
    names: &Names,
    characteristic: Int,
    context: &Context,
) -> Result<Vec<Instruction>> {
    Parser::new(text, start, names, characteristic, context).program()
}

pub(crate) struct Parser<'a> {
    lexer: Lexer<'a>,
    names: &'a Names,
    characteristic: Int,
    context: &'a Context,
    state: State,
    pending: Vec<(Pending, usize)>,
    nesting: usize,
    /// How many `^` are pending. Inside one, operations go to `exponents`, not to `batch`.
    open_powers: usize,
    exponents: Exponents,
    variables_read: usize,
    /// The coordinates of the radicals that have been found in the field.
    radicals: FxHashMap<Radical, Vec<(usize, Rational)>>,
    scratch: Scratch,
    /// The rest serves the wide grammar.
    survey: Survey,
    joined: Joined,
    /// For each open `Mod`: where its modulus starts, in the text and in the program.
    residues: Vec<(usize, usize)>,
    moduli: FxHashSet<&'a str>,
    /// The letter before the exponent of a decimal, and the error if that letter is a variable.
    marker: Option<(char, Error)>,
    batch: Vec<Instruction>,
}

impl<'a> Parser<'a> {
    /// Reads `text[start..]`. Offsets and error positions count from the start of `text`.
    pub fn new(
        text: &'a str,
        start: usize,
        names: &'a Names,
        characteristic: Int,
        context: &'a Context,
    ) -> Self {
        let mut lexer = Lexer::new(text, context);
        lexer.cursor.offset = start;
        lexer.reads_roots = names.generators().has_radicals();
        lexer.skip_label();
        Self {
            lexer,
            names,
            characteristic,
            context,
            state: State::Start,
            pending: Vec::new(),
            nesting: 0,
            open_powers: 0,
            exponents: Exponents::default(),
            variables_read: 0,
            radicals: FxHashMap::default(),
            scratch: Scratch::new(),
            survey: Survey::default(),
            joined: Joined::default(),
            residues: Vec::new(),
            moduli: FxHashSet::default(),
            marker: None,
            batch: Vec::new(),
        }
    }

    /// The whole program, to be run later.
    pub fn program(&mut self) -> Result<Vec<Instruction>> {
        while self.state != State::Finished {
            self.advance()?;
            self.context.check_memory(self.scratch.bytes, 1)?;
            if self.state != State::Finished {
                self.context.reserve(&mut self.batch, 2 * BATCH_TOKENS)?;
            }
        }
        Ok(std::mem::take(&mut self.batch))
    }

    /// The next stretch of the program, or `None` after the last.
    pub fn next_batch(&mut self) -> Result<Option<std::vec::Drain<'_, Instruction>>> {
        if self.state == State::Finished {
            return Ok(None);
        }
        self.advance()?;
        Ok(Some(self.batch.drain(..)))
    }

    fn advance(&mut self) -> Result<()> {
        let start = self.lexer.cursor.offset;
        self.context.report(Phase::Parse, start, self.lexer.cursor.text.len())?;
        for _ in 0..BATCH_TOKENS {
            match self.state {
                State::Finished => break,
                _ if self.lexer.cursor.offset - start > BATCH_BYTES => break,
                State::Start | State::BeforeSum | State::BeforeOperand => {
                    if self.state == State::BeforeOperand
                        || !self.terms(self.lexer.cursor.offset)?
                    {
                        let token = self.lexer.next()?;
                        self.operand(token)?;
                    }
                }
                State::AfterOperand | State::AfterSuperscript => self.operator()?,
            }
        }
        Ok(())
    }

    #[inline]
    fn operand(&mut self, token: Token) -> Result<()> {
        let at_start = self.state == State::Start;
        self.state = State::BeforeOperand;
        let op = match token {
            Token::Number(value) => Op::Integer(value),
            Token::Name if self.lexer.name() == "det" && self.lexer.cursor.eat_spaced("([[") => {
                return self.push(Pending::Matrix { order: 0, row: 0, column: 0 });
            }
            Token::Name if self.lexer.wide.is_some() => return self.wide_name(),
            Token::Name => {
                match self.declared_atom().or_else(|| self.names.meaning(self.lexer.name())) {
                    Some(meaning) => return self.name(meaning, None),
                    None => self.undeclared_name()?,
                }
            }
            Token::Root => {
                let root = self.lexer.root.take().expect("the lexer has just read one");
                return self.root(*root);
            }
            Token::Symbol(b'+') => return Ok(()),
            Token::Symbol(b'-') => return self.push(Pending::Negate),
            Token::Symbol(b'(') => {
                self.state = State::BeforeSum;
                return self.push(Pending::Bracket);
            }
            Token::End if at_start => return Err(self.lexer.error("the text is empty")),
            _ => return self.wide_operand(token),
        };
        self.state = State::AfterOperand;
        self.emit(op, self.lexer.start)
    }

    /// Reads on to the end of a name of the ring such as `log(m)`, if the last token starts one.
    fn declared_atom(&mut self) -> Option<Meaning> {
        let atom =
            self.names.has_atoms.then(|| Atom::read(self.lexer.name(), self.lexer.cursor))??;
        let meaning = self.names.exact_meaning(&atom.spelling)?;
        self.lexer.cursor = atom.end;
        Some(meaning)
    }

    #[inline]
    fn name(&mut self, meaning: Meaning, exponent: Option<u64>) -> Result<()> {
        let op = match meaning {
            Meaning::Variable(index) => {
                self.variables_read += 1;
                Op::Variable(index)
            }
            Meaning::Generator(index) => Op::Generator(index),
        };
        self.state = State::AfterOperand;
        self.emit(op, self.lexer.start)?;
        exponent.map_or(Ok(()), |exponent| self.emit(Op::Power(exponent), self.lexer.start))
    }

    /// Writes a radical as a sum of products of the generators.
    fn root(&mut self, root: Root) -> Result<()> {
        let (generators, offset) = (self.names.generators(), self.lexer.start);
        if !self.radicals.contains_key(&root.radical) {
            let found = match self.lexer.wide {
                // This program is thrown away once the field is known.
                Some(wide) if !wide.has_field => {
                    self.context.reserve(&mut self.survey.roots, 1)?;
                    self.survey.roots.push((root.clone(), offset));
                    Ok(Some(vec![Int::ONE.into()]))
                }
                _ => generators.radicals.find(&root.radical, self.context),
            };
            let coordinates =
                found.map_err(|error| self.located(error, offset))?.ok_or_else(|| {
                    let advice = match generators.has_principal_roots() {
                        true => "",
                        false => ", or is one of several roots there: write the one that you mean",
                    };
                    self.lexer
                        .error(format!("{} is not in the field{advice}", quoted(&root.spelling(1))))
                })?;
            let nonzero =
                coordinates.into_iter().enumerate().filter(|(_, c)| !c.numerator().is_zero());
            self.radicals.insert(root.radical.clone(), nonzero.collect());
        }
        let coordinates = &self.radicals[&root.radical];
        // A radicand may vanish in a finite field.
        let mut ops = Vec::from_iter(coordinates.is_empty().then_some(Op::Integer(Int::ZERO)));
        for (term, (place, c)) in coordinates.iter().enumerate() {
            ops.push(Op::Integer(c.numerator().clone()));
            if !c.denominator().is_one() {
                ops.extend([Op::Integer(c.denominator().clone()), Op::Divide]);
            }
            for (index, exponent) in generators.monomial(*place) {
                ops.extend([Op::Generator(index as u32), Op::Power(exponent as u64), Op::Multiply]);
            }
            ops.extend((term > 0).then_some(Op::Add));
        }
        self.state = State::AfterOperand;
        ops.into_iter().try_for_each(|op| self.emit(op, offset))
    }

    /// PARI's `Mod(3, 7)`, which the lexer takes for an indexed name, or else an error.
    #[cold]
    fn undeclared_name(&self) -> Result<Op> {
        let name = self.lexer.name();
        let residue = name.strip_prefix("Mod(").and_then(|rest| {
            let (value, modulus) = rest.strip_suffix(')')?.split_once(',')?;
            let number = |digits| Lexer::new(digits, self.context).next();
            let plain = !modulus.contains([',', ')']);
            plain.then(|| (number(value), number(modulus)))
        });
        let message = match residue {
            Some((value, modulus)) => match (value?, modulus?) {
                (Token::Number(value), Token::Number(modulus))
                    if modulus == self.characteristic && self.open_powers == 0 =>
                {
                    return Ok(Op::Integer(value));
                }
                _ => format!("the modulus of {} is not the field's characteristic", quoted(name)),
            },
            None if name == "det" => "a determinant is written `det([[a, b], [c, d]])`".to_owned(),
            None => {
                let called = matches!(self.lexer.cursor.peek(), Some('(' | '['));
                self.names.explain_unknown(name, called)
            }
        };
        Err(self.lexer.error(message))
    }

    #[inline]
    fn operator(&mut self) -> Result<()> {
        match self.lexer.next()? {
            Token::Symbol(sign @ (b'+' | b'-')) => {
                if sign == b'-' && self.lexer.wide.is_some() {
                    self.refuse_signed_column()?;
                }
                self.reduce(SUM)?;
                let offset = self.lexer.start;
                match self.lexer.source().len() == 1 && self.terms(offset)? {
                    true => self.emit(Op::Add, offset),
                    false => {
                        self.binary(if sign == b'+' { Pending::Add } else { Pending::Subtract })
                    }
                }
            }
            Token::Symbol(b'*') => self.binary(Pending::Multiply),
            Token::Symbol(b'/') => self.binary(Pending::Divide(self.variables_read)),
            Token::Symbol(b'^') => {
                self.open_powers += 1;
                self.state = State::BeforeOperand;
                self.push(Pending::Power)
            }
            Token::Ratio if self.system().is_some_and(|products| products != Products::Tight) => {
                Err(self.lexer.error("`//` is no exact division in this system"))
            }
            Token::Ratio if self.ended_divisor()?.is_some() => {
                Err(self.lexer.error("`//` after a division is ambiguous: add brackets"))
            }
            Token::Ratio => self.binary(Pending::Divide(self.variables_read)),
            Token::Superscript(exponent) if self.state == State::AfterOperand => {
                self.state = State::AfterSuperscript;
                self.open_powers += 1;
                self.emit(Op::Integer(exponent), self.lexer.start)?;
                self.apply(Pending::Power, self.lexer.start)
            }
            Token::Symbol(b')') => self.close_bracket(),
            Token::Symbol(symbol @ (b',' | b']')) => self.end_entry(symbol == b']'),
            Token::Symbol(b';') => {
                while self.lexer.cursor.eat_spaced(";") {}
                match self.lexer.next()? {
                    Token::End => self.finish(),
                    _ => Err(self.lexer.error("text follows `;`, but one polynomial is expected")),
                }
            }
            Token::End => self.finish(),
            Token::Number(_)
            | Token::Name
            | Token::Root
            | Token::Constant
            | Token::Fraction
            | Token::Symbol(b'(' | b'{')
                if self.starts_line() =>
            {
                Err(self
                    .lexer
                    .error("an operator is missing between two lines (`;` separates polynomials)"))
            }
            Token::Root if self.lexer.source().starts_with(|c: char| c.is_ascii_digit()) => {
                Err(self.expected("an operator"))
            }
            token @ (Token::Name | Token::Root | Token::Symbol(b'(')) => {
                if self.lexer.wide.is_some() {
                    self.check_neighbours(&token)?;
                }
                self.unwritten_product()?;
                self.operand(token)
            }
            token => self.wide_operator(token),
        }
    }

    /// How the system that the caller has named writes products.
    fn system(&self) -> Option<Products> {
        self.lexer.wide?.source.given()
    }

    /// Whether a line break stands before the last token. With `\,` LaTeX shows that it is a space.
    fn starts_line(&self) -> bool {
        let has = |wanted: &[char]| self.lexer.gap().chars().any(|c| wanted.contains(&c));
        has(&['\n', '\r']) && !(self.lexer.wide.is_some_and(|wide| wide.is_tex) && has(&[BLANK]))
    }

    fn unwritten_product(&mut self) -> Result<()> {
        let is_spaced = self.lexer.wide.is_some() && self.lexer.gap().peek().is_some();
        let product = match (self.ended_divisor()?, self.system()) {
            (None, _) | (_, Some(Products::Spaced | Products::Short)) => Pending::Multiply,
            (Some(before), system)
                if before < self.variables_read || system == Some(Products::Tight) =>
            {
                return Err(self.lexer.error(AFTER_DIVISION));
            }
            _ if is_spaced => Pending::Multiply,
            _ => Pending::ProductAfterDivision(self.variables_read),
        };
        self.binary(product)
    }

    /// If the operand just read stands after a `/`, the count of variables read before that.
    fn ended_divisor(&mut self) -> Result<Option<usize>> {
        self.reduce(PRODUCT + 1)?;
        Ok(match self.pending.last() {
            Some(&(Pending::Divide(before), _)) => Some(before),
            _ => None,
        })
    }

    #[inline]
    fn binary(&mut self, operator: Pending) -> Result<()> {
        self.reduce(operator.precedence())?;
        self.state = State::BeforeOperand;
        self.push(operator)
    }

    #[inline]
    fn push(&mut self, pending: Pending) -> Result<()> {
        self.nesting += usize::from(pending.nests());
        if self.nesting > MAX_NESTING {
            let error = Error::limit(format!("nesting is over the limit of {MAX_NESTING} levels"));
            return Err(self.located(error, self.lexer.start));
        }
        self.pending.push((pending, self.lexer.start));
        Ok(())
    }

    #[inline]
    fn pop(&mut self) {
        let (pending, _) = self.pending.pop().expect("the caller looked at the top");
        self.nesting -= usize::from(pending.nests());
    }

    /// Applies the waiting operators that bind at least as tightly as `precedence`.
    #[inline]
    fn reduce(&mut self, precedence: u8) -> Result<()> {
        while let Some(&(pending, offset)) = self.pending.last()
            && pending.precedence() >= precedence
        {
            self.pop();
            self.apply(pending, offset)?;
        }
        Ok(())
    }

    #[inline]
    fn apply(&mut self, operator: Pending, offset: usize) -> Result<()> {
        let op = match operator {
            Pending::Add => Op::Add,
            Pending::Subtract => Op::Subtract,
            Pending::ProductAfterDivision(before) if before == self.variables_read => {
                return Err(self.located(syntax(AFTER_DIVISION), offset));
            }
            Pending::Multiply | Pending::ProductAfterDivision(_) => Op::Multiply,
            Pending::Divide(_) => Op::Divide,
            Pending::Negate => Op::Negate,
            Pending::Power => {
                self.open_powers -= 1;
                self.exponents.finish().map_err(|error| self.located(error, offset))?
            }
            Pending::Bracket | Pending::Enclosed(_) | Pending::Matrix { .. } => {
                unreachable!("brackets bind loosest")
            }
        };
        self.emit(op, offset)
    }

    #[inline]
    fn emit(&mut self, op: Op, offset: usize) -> Result<()> {
        if self.open_powers > 0 {
            return self.exponents.run(op).map_err(|error| self.located(error, offset));
        }
        self.batch.push(Instruction { op, offset });
        Ok(())
    }

    fn close_bracket(&mut self) -> Result<()> {
        self.reduce(SUM)?;
        match self.pending.last() {
            Some((Pending::Bracket, _)) => self.pop(),
            Some(&(Pending::Enclosed(enclosure), _)) => return self.close(enclosure, b')'),
            Some(_) => return Err(self.expected("`,` or `]`")),
            None => return Err(self.lexer.error("this `)` closes no bracket")),
        }
        self.state = State::AfterOperand;
        Ok(())
    }

    fn end_entry(&mut self, ends_row: bool) -> Result<()> {
        self.reduce(SUM)?;
        if let Some(&(Pending::Enclosed(enclosure), _)) = self.pending.last() {
            return self.close(enclosure, if ends_row { b']' } else { b',' });
        }
        let Some((Pending::Matrix { order, row, column }, offset)) = self.pending.last_mut() else {
            return Err(self.expected("an operator"));
        };
        self.state = State::BeforeSum;
        *column += 1;
        if !ends_row {
            return Ok(());
        }
        if *row == 0 {
            *order = *column;
        }
        let full_row = std::mem::take(column) == *order;
        *row += 1;
        let (order, rows, offset) = (*order, *row, *offset);
        let more = self.lexer.cursor.eat_spaced(",[");
        if !more && !self.lexer.cursor.eat_spaced("])") {
            return Err(self.lexer.error("a row must be followed by `, [` or by `])`"));
        }
        if !full_row || more != (rows < order) {
            return Err(self.lexer.error("the matrix of a determinant must be square"));
        }
        if more {
            return Ok(());
        }
        self.pop();
        self.state = State::AfterOperand;
        self.emit(Op::Determinant(order), offset)
    }

    fn finish(&mut self) -> Result<()> {
        self.reduce(SUM)?;
        self.state = State::Finished;
        match self.pending.last() {
            Some(&(_, offset)) => Err(self.located(syntax("this bracket is never closed"), offset)),
            None => Ok(()),
        }
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let found = match self.lexer.source().trim_matches('\u{feff}') {
            "" => "the end of the text".to_owned(),
            source => quoted(source),
        };
        self.lexer.error(format!("expected {what}, found {found}"))
    }

    fn located(&self, error: Error, offset: usize) -> Error {
        locate(error, self.lexer.cursor.text, offset)
    }
}
