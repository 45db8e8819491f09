//! Reads a run of plain terms, such as `-3*x^2*y + 5/7*z + 1`, from bytes to one instruction.
//!
//! A run ends before the first term that has any other form, and the parser goes on from there, so
//! this changes neither a value nor an error. Cost: one pass, and no allocation for a term.

use super::{Parser, State};
use crate::arith::Int;
use crate::control::Result;
use crate::text::lexer::integer;
use crate::text::program::{Op, Terms};

/// A run of this length stays in the cache, and is read well within the time between two polls.
const RUN_BYTES: usize = 1 << 15;
/// The most digits that always fit a signed word, and an exponent.
const WORD_DIGITS: usize = 18;
const EXPONENT_DIGITS: usize = 9;
/// A power of two. A quarter of the slots stay empty.
const SLOTS: usize = 64;

pub(super) struct Scratch {
    run: Terms,
    /// The names of up to eight bytes that have been met, each as one word, and their variables.
    keys: [u64; SLOTS],
    variables: [u32; SLOTS],
    filled: usize,
    /// About how much memory the runs so far hold.
    pub bytes: usize,
}

impl Scratch {
    pub fn new() -> Self {
        Self { run: Terms::default(), keys: [0; SLOTS], variables: [0; SLOTS], filled: 0, bytes: 0 }
    }

    /// The slot of `key`, or the empty one that it would take.
    #[inline]
    fn slot(&self, key: u64) -> usize {
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
        while self.keys[slot] != key && self.keys[slot] != 0 {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }
}

/// A place in the text. Its end reads as `;`, which ends a term as well.
#[derive(Clone, Copy)]
struct Bytes<'a>(&'a [u8], usize);

impl Bytes<'_> {
    #[inline(always)]
    fn peek(self, ahead: usize) -> u8 {
        self.0.get(self.1 + ahead).copied().unwrap_or(b';')
    }

    #[inline(always)]
    fn skip_spaces(&mut self) -> u8 {
        while matches!(self.peek(0), b' ' | b'\n') {
            self.1 += 1;
        }
        self.peek(0)
    }

    /// The value of the digits here, which wraps, and their number.
    #[inline(always)]
    fn digits(&mut self) -> (u64, usize) {
        let (mut value, start) = (0u64, self.1);
        while let digit @ 0..10 = self.peek(0).wrapping_sub(b'0') {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            self.1 += 1;
        }
        (value, self.1 - start)
    }

    /// Whether an operator or the end of a term comes next.
    #[inline(always)]
    fn ends_factor(mut self) -> bool {
        matches!(self.skip_spaces(), b'*' | b'+' | b'-' | b'/' | b')' | b']' | b'}' | b',' | b';')
    }
}

static IS_IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl Parser<'_> {
    /// Reads the run that starts at `start`, perhaps with a sign. False if there is none.
    pub(super) fn terms(&mut self, start: usize) -> Result<bool> {
        if self.open_powers > 0 {
            return Ok(false);
        }
        let mut at = Bytes(self.lexer.cursor.text.as_bytes(), start);
        let (mut run, mut end) = (std::mem::take(&mut self.scratch.run), start);
        at.skip_spaces();
        let offset = at.1;
        while self.term(&mut at, &mut run) {
            end = at.1;
            // A wide gap may be that between two columns.
            let is_signed = matches!(at.skip_spaces(), b'+' | b'-');
            if !is_signed || at.1 - start > RUN_BYTES || at.1 - end > 2 && at.0[end] != b'\n' {
                break;
            }
        }
        run.powers.truncate(run.ends.last().map_or(0, |&end| end as usize));
        self.variables_read += run.powers.len();
        let op = match (&run.coefficients[..], &run.denominators[..], &run.powers[..]) {
            ([], ..) => None,
            ([_], [], []) => run.coefficients.pop().map(Op::Integer),
            ([one], [], &[(variable, 1)]) if one.is_one() => Some(Op::Variable(variable)),
            _ => {
                self.scratch.bytes += 128 + 8 * run.powers.len() + 56 * run.ends.len();
                Some(Op::Terms(Box::new(Terms {
                    coefficients: moved(&mut run.coefficients),
                    denominators: moved(&mut run.denominators),
                    powers: run.powers.clone(),
                    ends: run.ends.clone(),
                })))
            }
        };
        run.coefficients.clear();
        run.powers.clear();
        run.ends.clear();
        self.scratch.run = run;
        let Some(op) = op else { return Ok(false) };
        (self.lexer.cursor.offset, self.state) = (end, State::AfterOperand);
        self.emit(op, offset).map(|()| true)
    }

    /// Adds the term at `place` to `run`, and moves past it. If it is not plain, only `run.powers`
    /// may have grown.
    #[inline(always)]
    fn term(&mut self, place: &mut Bytes<'_>, run: &mut Terms) -> bool {
        let mut at = *place;
        let sign = at.peek(0);
        at.1 += usize::from(sign == b'+' || sign == b'-');
        let (mut coefficient, mut denominator) = (Int::ONE, None);
        let mut has_variable = !at.skip_spaces().is_ascii_digit();
        if !has_variable {
            let Some(number) = self.number(&mut at) else { return false };
            coefficient = number;
        } else if !self.power(&mut at, run) {
            return false;
        }
        loop {
            let mut next = at;
            let operator = next.skip_spaces();
            next.1 += 1;
            match operator {
                b'*' if next.1 - place.1 < RUN_BYTES => {
                    next.skip_spaces();
                    if !self.power(&mut next, run) {
                        return false;
                    }
                    has_variable = true;
                }
                b'/' if denominator.is_none() && next.skip_spaces().is_ascii_digit() => {
                    denominator = self.number(&mut next).filter(|number| self.has_inverse(number));
                    if denominator.is_none() {
                        return false;
                    }
                }
                b'+' | b'-' | b')' | b']' | b'}' | b',' | b';' => break,
                _ => return false,
            }
            at = next;
        }
        // A run of zeroth powers alone would pass for a number, which divides by other rules.
        if has_variable && run.powers.is_empty() {
            return false;
        }
        if denominator.is_some() || !run.denominators.is_empty() {
            run.denominators.resize(run.coefficients.len(), Int::ONE);
            run.denominators.push(denominator.unwrap_or(Int::ONE));
        }
        if sign == b'-' {
            coefficient.negate();
        }
        run.coefficients.push(coefficient);
        run.ends.push(run.powers.len() as u32);
        *place = at;
        true
    }

    #[inline(always)]
    fn number(&mut self, at: &mut Bytes<'_>) -> Option<Int> {
        match at.digits() {
            (value, ..=WORD_DIGITS) => Some(Int::from(value as i64)),
            (_, length @ ..RUN_BYTES) => {
                self.scratch.bytes += length / 2;
                integer(&at.0[at.1 - length..at.1], self.context).ok()
            }
            _ => None,
        }
    }

    fn has_inverse(&self, number: &Int) -> bool {
        let generators = self.names.generators();
        !number.is_zero()
            && match self.characteristic.is_zero() {
                true => generators.radicals.field.is_some() || !generators.list.is_empty(),
                false => *number < self.characteristic,
            }
    }

    /// Adds a variable and its exponent to `run`.
    #[inline(always)]
    fn power(&mut self, at: &mut Bytes<'_>, run: &mut Terms) -> bool {
        let (start, mut key) = (at.1, 0u64);
        if !at.peek(0).is_ascii_alphabetic() {
            return false;
        }
        while IS_IN_NAME[usize::from(at.peek(0))] {
            key = key << 8 | u64::from(at.peek(0));
            at.1 += 1;
        }
        let (end, mut exponent) = (at.1, 1);
        let is_starred = at.peek(0) == b'*' && at.peek(1) == b'*';
        if at.peek(0) == b'^' || is_starred {
            at.1 += 1 + usize::from(is_starred);
            let (value, 1..=EXPONENT_DIGITS) = at.digits() else { return false };
            exponent = value as u32;
        }
        let (slot, is_short) = (self.scratch.slot(key), end - start <= 8);
        let variable = if is_short && self.scratch.keys[slot] == key {
            self.scratch.variables[slot]
        } else {
            // Only now is it sure that the name does not go on.
            let variable = at.ends_factor().then(|| self.plain_variable(start, end));
            let Some(variable) = variable.flatten() else { return false };
            if is_short && self.scratch.filled < SLOTS / 4 * 3 {
                (self.scratch.keys[slot], self.scratch.variables[slot]) = (key, variable);
                self.scratch.filled += 1;
            }
            variable
        };
        // Programs that print every exponent write `x^0`. A run holds positive ones only.
        if exponent > 0 {
            run.powers.push((variable, exponent));
        }
        true
    }
}

/// Empties `items` into a vector of just their size, and keeps its room.
fn moved<T>(items: &mut Vec<T>) -> Vec<T> {
    let mut exact = Vec::with_capacity(items.len());
    exact.append(items);
    exact
}
