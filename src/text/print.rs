//! Prints a polynomial in integers, names, `+ - * / ^` and brackets, in time linear in the text.

use std::fmt::{self, Write};

use super::coordinates::{Coordinates, Fraction};
use super::generators::Generators;
use super::names::Names;
use crate::sparse::{Poly, Slot};

/// Text goes to the writer in pieces of about this size, to spare it a call for each symbol.
const PIECE: usize = 1 << 13;
/// Fewer terms do not repay a table of the powers.
const TABLED_TERMS: usize = 32;

pub(crate) fn print<R: Coordinates>(
    ring: &R,
    poly: &Poly<R::Elem>,
    names: &Names,
    out: &mut dyn Write,
) -> fmt::Result {
    if poly.is_zero() {
        return out.write_char('0');
    }
    let piece = Vec::with_capacity((64 * poly.len()).min(PIECE + 256));
    let mut text = Text { piece, generators: names.generators() };
    let (mut coordinates, is_constant) = (Vec::new(), poly.is_constant());
    let table = text.table(poly, names.variables());
    for (index, (monomial, coefficient)) in poly.terms().enumerate() {
        if text.piece.len() >= PIECE {
            text.flush(out)?;
        }
        coordinates.clear();
        text.generators.split(ring, coefficient, &mut coordinates);
        if is_constant {
            text.element(&coordinates, false);
            break;
        }
        let mut written = text.coefficient(&coordinates, index == 0);
        match &table {
            Some(table) => text.tabled_powers(table, monomial, &mut written),
            None => poly.layout().for_each_power(monomial, |variable, exponent| {
                text.power(&names.variables()[variable], exponent, &mut written);
            }),
        }
        text.end_term(written);
    }
    text.flush(out)
}

/// For each variable that occurs, the text of each of its powers, such as `*x^2`, and then its length.
type Table = Vec<(Slot, Vec<[u8; 16]>)>;

/// In its methods, `written` tells whether the current term has a factor yet.
struct Text<'a> {
    piece: Vec<u8>,
    generators: &'a Generators,
}

impl Text<'_> {
    fn flush(&mut self, out: &mut dyn Write) -> fmt::Result {
        out.write_str(str::from_utf8(&self.piece).map_err(|_| fmt::Error)?)?;
        self.piece.clear();
        Ok(())
    }

    /// With a table, a term takes no branch on its exponents. `None` if it would not pay.
    fn table<E: Clone>(&mut self, poly: &Poly<E>, names: &[String]) -> Option<Table> {
        let degrees =
            (poly.len() >= TABLED_TERMS && poly.layout().words() <= 2).then(|| poly.degrees())?;
        if degrees.iter().map(|&degree| degree as usize).sum::<usize>() > poly.len() {
            return None;
        }
        let mut entry = |name: &str, exponent: u32| {
            let mut entry = [0; 16];
            if exponent > 0 {
                self.power(name, exponent, &mut true);
            }
            entry[15] = self.piece.len() as u8;
            let fits = entry[..15]
                .get_mut(..self.piece.len())
                .map(|text| text.copy_from_slice(&self.piece));
            self.piece.clear();
            fits.map(|()| entry)
        };
        let used = names.iter().zip(degrees).enumerate().filter(|(_, (_, degree))| *degree > 0);
        used.map(|(variable, (name, degree))| {
            let entries =
                (0..=degree).map(|exponent| entry(name, exponent)).collect::<Option<_>>()?;
            Some((poly.layout().slot(variable), entries))
        })
        .collect()
    }

    #[inline]
    fn tabled_powers(&mut self, table: &Table, monomial: &[u64], written: &mut bool) {
        let start = self.piece.len();
        for (slot, entries) in table {
            let (entry, end) = (&entries[slot.get(monomial) as usize], self.piece.len());
            self.piece.extend_from_slice(entry);
            self.piece.truncate(end + usize::from(entry[15]));
        }
        if self.piece.len() > start && !std::mem::replace(written, true) {
            self.piece.remove(start);
        }
    }

    /// Writes a sign and a nonzero coefficient, as in `- (2*a + 1)`, and returns `written`.
    #[inline]
    fn coefficient(&mut self, coordinates: &[Fraction], first: bool) -> bool {
        let mut parts = nonzero(coordinates);
        let (place, leading) = parts.next().expect("no coefficient is zero");
        let negative = leading.0.is_negative();
        self.sign(negative, first);
        if parts.next().is_none() {
            return self.unsigned_part(place, leading);
        }
        self.piece.push(b'(');
        self.element(coordinates, negative);
        self.piece.push(b')');
        true
    }

    fn element(&mut self, coordinates: &[Fraction], negated: bool) {
        for (index, (place, fraction)) in nonzero(coordinates).enumerate() {
            self.sign(fraction.0.is_negative() != negated, index == 0);
            let written = self.unsigned_part(place, fraction);
            self.end_term(written);
        }
    }

    #[inline]
    fn sign(&mut self, negative: bool, first: bool) {
        match first {
            true => self.piece.extend(negative.then_some(b'-')),
            false => {
                self.piece.extend_from_slice(&[b' ', if negative { b'-' } else { b'+' }, b' '])
            }
        }
    }

    #[inline]
    fn unsigned_part(&mut self, place: usize, (numerator, denominator): &Fraction) -> bool {
        let mut written = numerator.bits() != 1 || !denominator.is_one();
        if written {
            numerator.push_digits(&mut self.piece);
        }
        if !denominator.is_one() {
            self.piece.push(b'/');
            denominator.push_digits(&mut self.piece);
        }
        if place > 0 {
            self.generators(place, &mut written);
        }
        written
    }

    /// The element of the basis at this place.
    fn generators(&mut self, place: usize, written: &mut bool) {
        let generators = self.generators;
        for (index, exponent) in generators.monomial(place) {
            let generator = &generators.list[index];
            match generator.root.as_ref().filter(|_| exponent > 1) {
                Some(root) => self.power(&root.spelling(exponent), 1, written),
                None => self.power(&generator.name, exponent as u32, written),
            }
        }
    }

    #[inline]
    fn power(&mut self, name: &str, exponent: u32, written: &mut bool) {
        if std::mem::replace(written, true) {
            self.piece.push(b'*');
        }
        self.piece.extend_from_slice(name.as_bytes());
        if exponent > 1 {
            self.piece.push(b'^');
            self.piece.extend_from_slice(itoa::Buffer::new().format(exponent).as_bytes());
        }
    }

    fn end_term(&mut self, written: bool) {
        if !written {
            self.piece.push(b'1');
        }
    }
}

/// The nonzero coordinates with their places in the basis, the highest first.
fn nonzero(coordinates: &[Fraction]) -> impl Iterator<Item = (usize, &Fraction)> {
    coordinates.iter().enumerate().rev().filter(|(_, fraction)| !fraction.0.is_zero())
}
