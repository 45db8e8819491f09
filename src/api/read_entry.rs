//! Reads one entry widely: its program first, and its value once the ring is known.

use super::read_divisors::without_divisors;
use super::{BlackBox, Field, Fraction, Ring};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::text::{self, Entry, Instruction, Survey, Warning, WarningKind, Wide};

pub(super) struct Compiled<'a> {
    pub entry: &'a Entry,
    program: Vec<Instruction>,
    pub survey: Survey,
}

impl<'a> Compiled<'a> {
    /// `known` has the field, and the variables if the caller has declared them.
    pub fn new(entry: &'a Entry, known: &Ring, wide: Wide<'_>, context: &Context) -> Result<Self> {
        let (names, characteristic) =
            (known.flat().unwrap_or(known).names(), known.field().characteristic().0);
        let compiled = text::compile_widely(&entry.text, names, &characteristic, wide, context);
        let (program, survey) = compiled.map_err(|error| entry.blame(error))?;
        Ok(Self { entry, program, survey })
    }

    /// Gives the variables their numbers in `ring`, which has those of `known` and of the survey.
    pub fn renumber(&mut self, known: &Ring, ring: &Ring) {
        let (own, names) =
            (known.flat().unwrap_or(known).variables(), ring.flat().unwrap_or(ring).names());
        let mut numbers = vec![0; own.len() + self.survey.names.len()];
        let found = self.survey.names.iter().map(|(name, usage)| (name, usage.index));
        for (name, index) in own.iter().zip(0..).chain(found) {
            numbers[index as usize] = names.index(name).expect("the ring was made of these names");
        }
        if !numbers.iter().copied().eq(0..numbers.len() as u32) {
            text::renumber(&mut self.program, &numbers);
            self.survey
                .moduli
                .iter_mut()
                .for_each(|(_, program)| text::renumber(program, &numbers));
        }
    }

    /// `error` with the place of `offset` in this entry, whatever place it had.
    pub fn blame(&self, error: &Error, offset: usize) -> Error {
        let error = Error::new(error.kind(), error.reason());
        self.entry.blame(text::place(error, &self.entry.text, offset))
    }

    pub fn fraction(mut self, ring: &Ring, context: &Context) -> Result<Fraction> {
        self.complete(ring, context)?;
        self.value(ring, &self.program, 0, context)
    }

    pub fn black_box(mut self, ring: &Ring, context: &Context) -> Result<BlackBox> {
        self.complete(ring, context)?;
        BlackBox::of_program(ring, &self.entry.text, self.program, context)
            .map_err(|error| self.entry.blame(error))
    }

    /// Does what the parser had to leave until the ring was known.
    fn complete(&mut self, ring: &Ring, context: &Context) -> Result<()> {
        self.check_moduli(ring, context)?;
        if !self.survey.divisors.is_empty() {
            let program = std::mem::take(&mut self.program);
            let value = |part: &[Instruction]| self.value(ring, part, 0, context);
            let blame = |error: &Error, offset| self.blame(error, offset);
            self.program =
                without_divisors(program, &self.survey.divisors, ring, &value, &blame, context)?;
        }
        Ok(())
    }

    /// The value of `program`, whose text starts at `start`.
    fn value(
        &self,
        ring: &Ring,
        program: &[Instruction],
        start: usize,
        context: &Context,
    ) -> Result<Fraction> {
        let (text, flat) = (&self.entry.text, ring.flat().unwrap_or(ring));
        let quotient = flat.quotient_of(text, program, 0, context);
        let quotient =
            quotient.map_err(|error| self.entry.blame(text::locate(error, text, start)))?;
        Fraction::of_quotient(ring, quotient, context).map_err(|error| match error.kind() {
            ErrorKind::NotDivisible => {
                self.blame(&Error::new(ErrorKind::Parse, error.reason()), start)
            }
            _ => self.blame(&error, start),
        })
    }

    /// A number must be the characteristic, and a polynomial must vanish in the field.
    fn check_moduli(&self, ring: &Ring, context: &Context) -> Result<()> {
        for (range, program) in &self.survey.moduli {
            let (modulus, field) = (self.entry.text[range.clone()].trim(), ring.field());
            let (holds, fault) = match modulus.bytes().all(|b| b.is_ascii_digit()) {
                true => {
                    let characteristic = field.characteristic().to_string();
                    (
                        modulus.trim_start_matches('0') == characteristic.trim_start_matches('0'),
                        "is not the characteristic of",
                    )
                }
                false => (
                    self.value(ring, program, range.start, context)?.numerator().is_zero(),
                    "does not vanish in",
                ),
            };
            if !holds {
                let [modulus, field] = [modulus, &field.to_string()].map(text::quoted);
                let message = format!("the modulus {modulus} {fault} the field {field}");
                return Err(self.blame(&Error::new(ErrorKind::Parse, message), range.start));
            }
        }
        Ok(())
    }

    pub fn warnings(&self, field: &Field) -> impl Iterator<Item = Warning> {
        let is_used = |instruction: &&Instruction| instruction.op == text::Op::Generator(0);
        let generator =
            field.notation().has_default_modulus.then(|| self.program.iter().find(is_used));
        let generator = generator.flatten().map(|Instruction { offset, .. }| {
            let (p, k, name) = (field.characteristic(), field.generator_degrees()[0], field.generators()[0]);
            let named = if name == "a" { String::new() } else { format!(",{name}") };
            let reason = format!(
                "`{name}` is the generator of {field}, whose modulus other systems may not share: give \
                 the field in that form, or as `Conway({p}^{k}{named})` for that of Sage, Magma, GAP \
                 and FLINT"
            );
            Warning { kind: WarningKind::Generator, reason, position: self.entry.place(*offset) }
        });
        self.entry.warning.clone().into_iter().chain(generator)
    }
}
