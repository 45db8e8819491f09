//! Reads one entry widely: an inventory first, and its value once the ring is known.

use std::ops::Range;

use super::domain::with_domain;
use super::{BlackBox, Field, Fraction, Ring};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::text::{
    self, Declared, Entry, Inventory, Parser, RadicalValues, Warning, WarningKind, Wide,
};

pub(super) struct Inventoried<'a> {
    pub entry: &'a Entry,
    pub inventory: Inventory,
    /// The variables that the caller has declared.
    declared: Option<&'a Declared>,
    wide: Wide,
}

impl<'a> Inventoried<'a> {
    /// `field` is the one that the caller or the text has given.
    pub fn new(
        entry: &'a Entry,
        field: Option<&Field>,
        declared: Option<&'a Declared>,
        context: &Context,
    ) -> Result<Self> {
        let variables = declared.or(entry.declared.as_deref());
        let own = field.map(Field::own_names).unwrap_or_default();
        let known = |name: &str| own.contains(&name) || variables.is_some_and(|v| v.contains(name));
        let longest = |variables: &Declared| {
            own.iter().map(|name| name.len()).fold(variables.longest(), usize::max)
        };
        let mut wide = Wide {
            letters: ["e", "E", "b", "d", "D"].into_iter().filter(|letter| known(letter)).collect(),
            longest_name: variables.map(longest),
            cube_roots: field.is_some_and(|field| field.notation().has_radicals()),
            ..Wide::default()
        };
        let inventory = Inventory::of(&entry.text, &known, declared.is_some(), &wide, context);
        let inventory = inventory.map_err(|error| entry.blame(error))?;
        wide.has_roots = !inventory.roots.is_empty();
        Ok(Self { entry, inventory, declared, wide })
    }

    /// `error` with the place of `offset` in this entry, whatever place it had.
    pub fn blame(&self, error: &Error, offset: usize) -> Error {
        let error = Error::new(error.kind(), error.reason());
        self.entry.blame(text::place(error, &self.entry.text, offset))
    }

    /// The text of a modulus.
    pub fn modulus(&self, range: &Range<usize>) -> &'a str {
        self.entry.text[range.clone()].trim()
    }

    pub fn fraction(
        &self,
        ring: &Ring,
        radicals: &RadicalValues,
        context: &Context,
    ) -> Result<Fraction> {
        self.check_moduli(ring, radicals, context)?;
        self.value(ring, 0..self.entry.text.len(), radicals, context)
    }

    pub fn black_box(
        &self,
        ring: &Ring,
        radicals: &RadicalValues,
        context: &Context,
    ) -> Result<BlackBox> {
        self.check_moduli(ring, radicals, context)?;
        let text = &self.entry.text;
        let program = self.parser(ring, 0..text.len(), radicals, context).program();
        program
            .and_then(|program| BlackBox::of_program(ring, text, program))
            .map_err(|error| self.entry.blame(error))
    }

    fn parser<'b>(
        &'b self,
        ring: &'b Ring,
        range: Range<usize>,
        radicals: &'b RadicalValues,
        context: &'b Context,
    ) -> Parser<'b> {
        let (text, names) = (&self.entry.text[..range.end], ring.flat().unwrap_or(ring).names());
        Parser::new(text, range.start, names, ring.field().characteristic().0, context)
            .widened(&self.wide, radicals)
    }

    fn value(
        &self,
        ring: &Ring,
        range: Range<usize>,
        radicals: &RadicalValues,
        context: &Context,
    ) -> Result<Fraction> {
        let parser = || self.parser(ring, range.clone(), radicals, context);
        // A polynomial is expanded as it is read. A fraction needs its whole program.
        if ring.flat().is_none() {
            let poly = with_domain!(ring.field(), domain => {
                text::run_parser(domain, parser(), context).map(|terms| ring.wrap(terms))
            });
            match poly {
                Err(error) if error.kind() == ErrorKind::Parse => {}
                poly => return poly.map(Fraction::from).map_err(|error| self.entry.blame(error)),
            }
        }
        let flat = ring.flat().unwrap_or(ring);
        let quotient = parser()
            .program()
            .and_then(|program| flat.quotient_of(&self.entry.text, &program, 0, context));
        let quotient = quotient.map_err(|error| {
            self.entry.blame(text::locate(error, &self.entry.text, range.start))
        })?;
        Fraction::of_quotient(ring, quotient, context).map_err(|error| match error.kind() {
            ErrorKind::NotDivisible => {
                self.blame(&Error::new(ErrorKind::Parse, error.reason()), range.start)
            }
            _ => self.blame(&error, range.start),
        })
    }

    /// A number must be the characteristic, and a polynomial must vanish in the field.
    fn check_moduli(&self, ring: &Ring, radicals: &RadicalValues, context: &Context) -> Result<()> {
        for range in &self.inventory.moduli {
            let (modulus, field) = (self.modulus(range), ring.field());
            let (holds, fault) = match modulus.bytes().all(|b| b.is_ascii_digit()) {
                true => {
                    let characteristic = field.characteristic().to_string();
                    let holds =
                        modulus.trim_start_matches('0') == characteristic.trim_start_matches('0');
                    (holds && !modulus.is_empty(), "is not the characteristic of")
                }
                false => (
                    self.value(ring, range.clone(), radicals, context)?.numerator().is_zero(),
                    "does not vanish in",
                ),
            };
            if !holds {
                let message = format!(
                    "the modulus {} {fault} the field {}",
                    text::quoted(modulus),
                    text::quoted(&field.to_string())
                );
                return Err(self.blame(&Error::new(ErrorKind::Parse, message), range.start));
            }
        }
        Ok(())
    }

    /// Notes that the first radical of this entry has a value that the library chose.
    pub fn note_choice(
        &self,
        ring: &Ring,
        radicals: &RadicalValues,
        context: &Context,
    ) -> Result<()> {
        let Some((root, offset)) = self.inventory.roots.first() else { return Ok(()) };
        let (spelling, wide) = (root.spelling(1), Wide { has_roots: true, ..Wide::default() });
        let constants = ring.flat().unwrap_or(ring);
        let characteristic = ring.field().characteristic().0;
        let parser = Parser::new(&spelling, 0, constants.names(), characteristic, context)
            .widened(&wide, radicals);
        let value = with_domain!(ring.field(), domain => constants.wrap(text::run_parser(domain, parser, context)?));
        self.wide.note(WarningKind::Generator, *offset, || {
            format!(
                "the field has no principal roots, and {} is read as {}: write the one that you mean",
                text::quoted(&spelling),
                text::quoted(&value.to_string())
            )
        });
        Ok(())
    }

    pub fn warnings(&self, field: &Field) -> Vec<Warning> {
        let own = field.own_names();
        if self.declared.is_none() {
            let declared = self.entry.declared.as_deref();
            let known =
                |name: &str| own.contains(&name) || declared.is_some_and(|d| d.contains(name));
            let imaginary = |name: &str| match field.to_string() {
                _ if !matches!(name, "i" | "I") || !field.characteristic().0.is_zero() => {
                    String::new()
                }
                base => format!(
                    ", or use `--field '{}({name})'`",
                    if base == "Z" { "Q" } else { &base }
                ),
            };
            self.inventory.note_doubts(&known, &imaginary, &self.wide);
        }
        let generator =
            field.generators().first().copied().filter(|_| field.notation().has_default_modulus);
        if let Some((name, offset)) =
            generator.and_then(|name| Some((name, self.inventory.first_use(name)?)))
        {
            self.wide.note(WarningKind::Generator, offset, || {
                let (p, k) = (field.characteristic(), field.generator_degrees()[0]);
                let named = if name == "a" { String::new() } else { format!(",{name}") };
                format!(
                    "`{name}` is the generator of {field}, whose modulus other systems may not \
                     share: give the field in that form, or as `Conway({p}^{k}{named})` for that of \
                     Sage, Magma, GAP and FLINT"
                )
            });
        }
        self.entry.warnings(&self.wide)
    }
}

impl Field {
    /// Its generators and its parameters.
    pub(super) fn own_names(&self) -> Vec<&str> {
        let mut names = self.generators();
        names.extend(self.parameters().iter().map(String::as_str));
        names
    }
}
