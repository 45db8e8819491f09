//! Prints a polynomial in integers, names, `+ - * / ^` and brackets, in time linear in the text.

use std::fmt::{self, Write};

use super::coordinates::{Coordinates, Fraction};
use super::generators::Generators;
use super::names::Names;
use crate::arith::Int;
use crate::sparse::Poly;

/// Text goes to the writer in pieces of about this size, to spare it a call for each symbol.
const PIECE: usize = 1 << 13;

pub(crate) fn print<R: Coordinates>(
    ring: &R,
    poly: &Poly<R::Elem>,
    names: &Names,
    out: &mut dyn Write,
) -> fmt::Result {
    if poly.is_zero() {
        return out.write_char('0');
    }
    let mut text = Text { piece: String::new(), generators: names.generators() };
    let mut coordinates = Vec::new();
    for (index, (monomial, coefficient)) in poly.terms().enumerate() {
        if text.piece.len() >= PIECE {
            out.write_str(&text.piece)?;
            text.piece.clear();
        }
        coordinates.clear();
        text.generators.split(ring, coefficient, &mut coordinates);
        if poly.is_constant() {
            text.element(&coordinates, false);
            break;
        }
        let mut written = text.coefficient(&coordinates, index == 0);
        poly.layout().for_each_power(monomial, |variable, exponent| {
            text.power(&names.variables()[variable], exponent, &mut written);
        });
        text.end_term(written);
    }
    out.write_str(&text.piece)
}

/// In its methods, `written` tells whether the current term has a factor yet.
struct Text<'a> {
    piece: String,
    generators: &'a Generators,
}

impl Text<'_> {
    /// Writes a sign and a nonzero coefficient, as in `- (2*a + 1)`, and returns `written`.
    fn coefficient(&mut self, coordinates: &[Fraction], first: bool) -> bool {
        let mut parts = nonzero(coordinates);
        let (place, leading) = parts.next().expect("no coefficient is zero");
        let negative = leading.0.is_negative();
        self.sign(negative, first);
        if parts.next().is_none() {
            return self.unsigned_part(place, leading);
        }
        self.piece.push('(');
        self.element(coordinates, negative);
        self.piece.push(')');
        true
    }

    fn element(&mut self, coordinates: &[Fraction], negated: bool) {
        for (index, (place, fraction)) in nonzero(coordinates).enumerate() {
            self.sign(fraction.0.is_negative() != negated, index == 0);
            let written = self.unsigned_part(place, fraction);
            self.end_term(written);
        }
    }

    fn sign(&mut self, negative: bool, first: bool) {
        self.piece.push_str(match (negative, first) {
            (false, true) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (true, false) => " - ",
        });
    }

    fn unsigned_part(&mut self, place: usize, (numerator, denominator): &Fraction) -> bool {
        let mut written = numerator.bits() != 1 || !denominator.is_one();
        if written {
            self.magnitude(numerator);
        }
        if !denominator.is_one() {
            self.piece.push('/');
            self.magnitude(denominator);
        }
        let generators = self.generators;
        for (index, exponent) in generators.monomial(place) {
            let generator = &generators.list[index];
            match generator.root.as_ref().filter(|_| exponent > 1) {
                Some(root) => self.power(&root.spelling(exponent), 1, &mut written),
                None => self.power(&generator.name, exponent as u32, &mut written),
            }
        }
        written
    }

    fn magnitude(&mut self, value: &Int) {
        value.push_digits(&mut self.piece);
    }

    #[inline]
    fn power(&mut self, name: &str, exponent: u32, written: &mut bool) {
        if std::mem::replace(written, true) {
            self.piece.push('*');
        }
        self.piece.push_str(name);
        if exponent > 1 {
            self.piece.push('^');
            self.piece.push_str(itoa::Buffer::new().format(exponent));
        }
    }

    fn end_term(&mut self, written: bool) {
        if !written {
            self.piece.push('1');
        }
    }
}

/// The nonzero coordinates with their places in the basis, the highest first.
fn nonzero(coordinates: &[Fraction]) -> impl Iterator<Item = (usize, &Fraction)> {
    coordinates.iter().enumerate().rev().filter(|(_, fraction)| !fraction.0.is_zero())
}
