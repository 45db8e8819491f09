//! Builds a field from its text, one generator at a time.

use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Field;
use super::domain::{Domain, with_domain};
use crate::arith::{Int, is_prime};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::extension::{self, AnyFiniteField, MAX_DEGREE, with_finite_field};
use crate::field::{FiniteField, NumberField, Rational, Rationals, Ring};
use crate::sparse::{Layout, Poly};
use crate::text::{
    self, Adjoined, Base, Coordinates, FieldText, Generator, Generators, Modulus, Names, Root,
};
use crate::tower::{self, MAX_TOWER_DEGREE, Radical};
use crate::univariate;

/// Twelve generators can have a degree above 1. The rest leaves room for radicals that depend on
/// them.
const MAX_GENERATORS: usize = 256;

impl Field {
    /// Reads a field and checks that it is one, which can take a while for a large field.
    /// `str::parse` does the same with default options.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        Context::new(options).enter(|context| {
            match FieldText::parse(text, context) {
                Ok(parts) => Self::build(text, parts, context),
                Err(error) => {
                    let own = text::respelled(text).ok_or_else(|| error.clone())?;
                    let parts = FieldText::parse(&own, context).map_err(|_| error)?;
                    // A place in the rewritten text would mislead.
                    Self::build(&own, parts, context)
                        .map_err(|error| Error::new(error.kind(), error.reason()))
                }
            }
        })
    }

    fn build(text: &str, parts: FieldText, context: &Context) -> Result<Self> {
        let FieldText { base, generator, adjoined } = parts;
        let mut field = Self::base(base, generator, context)?;
        if adjoined.len() > 1 && field.notation().radicals.field.is_some() {
            field.foresee_degree(text, &adjoined, context)?;
        }
        // Radicals that follow each other share their brackets.
        let (mut in_brackets, mut parameters) = (false, Vec::new());
        for step in adjoined {
            if let Domain::Integers = field.domain() {
                let message = "only a field can be extended: write Q for Z, as in `Q[a]/(a^2+1)`";
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
            let (name, root, radical) = match step {
                Adjoined::Algebraic(..) if !parameters.is_empty() => {
                    let message = "a modulus cannot hold parameters: put it before them, as in \
                                   `Q[a]/(a^2+1)(t)`";
                    return Err(Error::new(ErrorKind::Unsupported, message));
                }
                Adjoined::Algebraic(name, span) => {
                    let modulus = field.read_modulus(text, span, &name, context)?;
                    field.check_irreducible(&modulus, &name, context)?;
                    (field, in_brackets) = (field.with_modulus(&name, &modulus, context)?, false);
                    continue;
                }
                Adjoined::Root(root) => (root.spelling(1), Some(root.clone()), root.radical),
                Adjoined::Imaginary(name) => (name, None, Radical::root_of_unity(4)),
                Adjoined::Parameter(name) => {
                    parameters.push(name);
                    continue;
                }
            };
            let mut title = field.to_string();
            let separator = if in_brackets && title.pop().is_some() { ',' } else { '(' };
            title.extend([&separator.to_string(), &name, ")"]);
            (field, in_brackets) = (field.with_radical(title, name, root, radical, context)?, true);
        }
        if parameters.is_empty() {
            return Ok(field);
        }
        text::check_count(parameters.len())?;
        let mut seen = FxHashSet::default();
        match parameters.iter().find(|name| !seen.insert(*name)) {
            Some(name) => return Err(named_twice(name)),
            None => parameters.iter().try_for_each(|name| field.check_new_name(name))?,
        }
        Ok(field.with_parameters(parameters))
    }

    /// Refuses a number field that the text shows to be over the limit, before the largest fields
    /// below it are built. What is wrong in other ways is left for its own step to report.
    fn foresee_degree(&self, text: &str, steps: &[Adjoined], context: &Context) -> Result<()> {
        let (mut radicals, mut by_moduli) = (Vec::new(), 1u64);
        let mut names: Vec<_> = self.generators();
        for step in steps {
            match step {
                Adjoined::Root(root) => radicals.push(root.radical.clone()),
                Adjoined::Imaginary(name) => {
                    radicals.push(Radical::root_of_unity(4));
                    names.push(name);
                }
                Adjoined::Algebraic(name, span) => {
                    names.insert(0, name);
                    let modulus = super::Ring::new(&Self::rationals(), names.iter().copied())
                        .and_then(|ring| ring.read(&text[..span.end], span.start, context));
                    // A leading coefficient in the other generators might be zero.
                    if let Some([degree, others @ ..]) =
                        modulus.iter().find_map(|f| f.exponents().next()).as_deref()
                        && others.iter().all(|&exponent| exponent == 0)
                    {
                        by_moduli = by_moduli.saturating_mul(u64::from(*degree).max(1));
                    }
                }
                Adjoined::Parameter(_) => {}
            }
        }
        let by_radicals = tower::least_degree(&radicals, context)?.max(self.degree() as u64);
        tower::check_degree(by_moduli.saturating_mul(by_radicals))
    }

    fn base(base: Base, generator: Option<String>, context: &Context) -> Result<Self> {
        let name = generator.as_deref().unwrap_or("a");
        let finite = match base {
            Base::Integers => {
                return Ok(Self::new(Domain::Integers, "Z".into(), Default::default()));
            }
            Base::Rationals => return Ok(Self::rationals()),
            Base::Cyclotomic(order) => return Self::cyclotomic(&order, generator, context),
            Base::Standard(p, 1) if is_prime(&p, context)? => extension::prime_field(&p, context)?,
            Base::Conway(base, exponent) | Base::Standard(base, exponent) => {
                let (p, modulus) = tower::conway_polynomial(&base, exponent, context)?;
                let prime = Self::finite(extension::prime_field(&p, context)?, name)?;
                return prime.with_modulus(name, &over_prime_field(modulus), context);
            }
            Base::Residues(p) => extension::prime_field(&p, context)?,
            Base::Order(order, 1) => extension::field_of_order(&order, context)?,
            Base::Order(p, k) => extension::field_of_degree(&p, k, context)?,
        };
        Self::finite(finite, name)
    }

    pub(super) fn rationals() -> Self {
        let mut generators = Generators::default();
        generators.radicals.field = Some(NumberField::new(&[Int::ZERO, Int::ONE]));
        Self::new(Domain::Rationals, "Q".to_owned(), generators)
    }

    /// `field`, with a name for its generator unless it is a prime field.
    pub(super) fn finite(field: AnyFiniteField, generator: &str) -> Result<Self> {
        let (p, modulus) =
            with_finite_field!(&field, f => (f.characteristic(), FiniteField::modulus(f)));
        let (mut title, mut generators) = (format!("GF({p})"), Generators::default());
        if modulus.len() > 2 {
            generators.has_default_modulus = modulus.len() > 3 || p != Int::from(2);
            let modulus = over_prime_field(modulus);
            title += &format!("[{generator}]/({})", Self::rationals().spell(&modulus, generator)?);
            push_generator(&mut generators, 1, generator.to_owned(), None, None, &modulus)?;
        }
        Ok(Self::new(Domain::Finite(field), title, generators))
    }

    fn cyclotomic(order: &Int, generator: Option<String>, context: &Context) -> Result<Self> {
        if *order < Int::ONE {
            let message = "a cyclotomic field has an order of 1 or more";
            return Err(Error::new(ErrorKind::InvalidField, message));
        }
        let order =
            order.to_u64().and_then(|order| u32::try_from(order).ok()).ok_or_else(|| {
                Error::limit(format!("the degree is over the limit of {MAX_TOWER_DEGREE}"))
            })?;
        let usual = format!("zeta{order}");
        let (title, name) = match generator.filter(|name| *name != usual) {
            Some(name) => (format!("CyclotomicField({order},{name})"), name),
            None => (format!("CyclotomicField({order})"), usual),
        };
        Self::rationals().with_radical(title, name, None, Radical::root_of_unity(order), context)
    }

    fn read_modulus(
        &self,
        text: &str,
        span: Range<usize>,
        generator: &str,
        context: &Context,
    ) -> Result<Modulus> {
        self.check_new_name(generator)?;
        let line = super::Ring::new(self, [generator])?;
        let modulus = line.read(&text[..span.end], span.start, context)?;
        if modulus.is_constant() {
            return Err(Error::new(ErrorKind::InvalidField, "the modulus is a constant"));
        }
        self.check_degree(modulus.total_degree())?;
        modulus.as_modulus(context)
    }

    /// Refuses an extension of this degree if it would be over a limit.
    pub(super) fn check_degree(&self, degree: u64) -> Result<()> {
        match self.domain() {
            Domain::Finite(_) if self.degree() == 1 && degree > MAX_DEGREE as u64 => {
                Err(Error::limit(format!("the modulus is over the limit of degree {MAX_DEGREE}")))
            }
            Domain::Finite(_) if self.degree() == 1 || degree == 1 => Ok(()),
            _ => tower::check_degree(degree.saturating_mul(self.degree() as u64)),
        }
    }

    fn check_new_name(&self, name: &str) -> Result<()> {
        if self.generators().contains(&name) { Err(named_twice(name)) } else { Ok(()) }
    }

    /// Refuses a reducible modulus, and shows a factor of it in the variable `name`.
    fn check_irreducible(&self, modulus: &Modulus, name: &str, context: &Context) -> Result<()> {
        let (notation, random) = (self.notation(), &mut context.random());
        let factors: Vec<_> = match self.domain() {
            _ if modulus.len() == 2 => return Ok(()),
            Domain::Finite(finite) => with_finite_field!(finite, field => {
                let f = notation.join_each(field, modulus)?;
                extension::check_size(&field.characteristic(), (field.degree() * (f.len() - 1)) as u64)?;
                if univariate::is_irreducible(field, &f, context)? {
                    return Ok(());
                }
                let factors = univariate::factor(field, &f, context, random)?;
                factors.iter().map(|(g, _)| notation.split_each(field, g)).collect()
            }),
            _ => {
                let field = self.number_field();
                let f = notation.join_each(field, modulus)?;
                let factors = univariate::factor_number_field(field, &f, context, random)?;
                factors.iter().map(|(g, _)| notation.split_each(field, g)).collect()
            }
        };
        let least = factors.into_iter().min_by(|g, h| (g.len(), g).cmp(&(h.len(), h)));
        let Some(factor) = least.filter(|factor| factor.len() < modulus.len()) else {
            return Ok(());
        };
        let (shown, factor) = (self.spell(modulus, name)?, self.spell(&factor, name)?);
        let [shown, base, factor] = [shown, self.to_string(), factor].map(abridged);
        let message =
            format!("the modulus {shown} is reducible over {base}: it has the factor {factor}");
        Err(Error::new(ErrorKind::InvalidField, message))
    }

    /// This field as a number field, if it has the characteristic 0.
    fn number_field(&self) -> &NumberField {
        self.notation().radicals.field.as_ref().expect("Z is never extended")
    }

    /// The text of a modulus. One over Q is made primitive.
    fn spell(&self, modulus: &Modulus, generator: &str) -> Result<String> {
        fn spell<R: Coordinates>(ring: &R, modulus: &Modulus, names: &Names) -> Result<String> {
            let (dense, mut text) = (names.generators().join_each(ring, modulus)?, String::new());
            let poly = Poly::from_dense(ring, Layout::new(1, u32::MAX), 0, dense).normalized(ring);
            text::print(ring, &poly, names, &mut text).expect("a string takes any text");
            Ok(text)
        }
        let rational = modulus.iter().all(|c| c.iter().skip(1).all(|(c, _)| c.is_zero()));
        if rational && self.characteristic().0.is_zero() {
            return spell(&Rationals, modulus, &Names::new([generator], &Default::default())?);
        }
        with_domain!(self, domain => spell(domain, modulus, &Names::new([generator], self.notation())?))
    }

    /// This field with a root of the irreducible `modulus`.
    pub(super) fn with_modulus(
        &self,
        name: &str,
        modulus: &Modulus,
        context: &Context,
    ) -> Result<Self> {
        let title = format!("{self}[{name}]/({})", self.spell(modulus, name)?);
        let mut generators = Generators::clone(self.notation());
        push_generator(&mut generators, self.degree(), name.to_owned(), None, None, modulus)?;
        self.extended(title, generators, modulus, context)
    }

    pub(super) fn with_radical(
        &self,
        title: String,
        name: String,
        root: Option<Root>,
        radical: Radical,
        context: &Context,
    ) -> Result<Self> {
        if root.is_none() {
            self.check_new_name(&name)?;
        }
        let relation = self.notation().radicals.relation(&radical, context)?;
        let fraction = |c: &Rational| (c.numerator().clone(), c.denominator().clone());
        let modulus: Modulus =
            relation.coefficients.iter().map(|c| c.iter().map(fraction).collect()).collect();
        self.check_degree(modulus.len() as u64 - 1)?;
        let notation = self.notation();
        let modulus = with_domain!(self, domain => {
            notation.split_each(domain, &notation.join_each(domain, &modulus)?)
        });
        if !relation.minimal {
            self.check_irreducible(&modulus, &self.unused_name("x".to_owned()), context)?;
        }
        let mut generators = Generators::clone(self.notation());
        push_generator(&mut generators, self.degree(), name, root, Some(radical), &modulus)?;
        self.extended(title, generators, &modulus, context)
    }

    /// `generators` are those of this field and then a root of `modulus`.
    fn extended(
        &self,
        title: String,
        mut generators: Generators,
        modulus: &Modulus,
        context: &Context,
    ) -> Result<Self> {
        let notation = self.notation();
        let Domain::Finite(finite) = self.domain() else {
            let base = self.number_field();
            let field =
                tower::extend_number_field(base, &notation.join_each(base, modulus)?, context)?;
            generators.radicals.field = Some(field.clone());
            return Ok(Self::new(Domain::Number(field), title, generators));
        };
        let field = with_finite_field!(finite, base => {
            let modulus = notation.join_each(base, modulus)?;
            if modulus.len() == 2 {
                finite.clone()
            } else if base.degree() == 1 {
                let residues: Vec<_> = modulus.iter().flat_map(|c| base.coordinates(c)).collect();
                extension::represent(&base.characteristic(), &residues)
            } else {
                let below = notation.change.as_deref();
                let (field, change) = tower::extend_finite_field(base, below, &modulus, context)?;
                generators.change = Some(Arc::new(change));
                field
            }
        });
        Ok(Self::new(Domain::Finite(field), title, generators))
    }
}

/// Adds a root of `modulus` to the generators of a field of degree `below`.
fn push_generator(
    generators: &mut Generators,
    below: usize,
    name: String,
    root: Option<Root>,
    radical: Option<Radical>,
    modulus: &Modulus,
) -> Result<()> {
    if generators.list.len() == MAX_GENERATORS {
        return Err(Error::limit(format!("over the limit of {MAX_GENERATORS} generators")));
    }
    let degree = modulus.len() - 1;
    let value = match degree {
        1 => modulus[0].iter().map(|(above, below)| (-above, below.clone())).collect(),
        _ => (0..=below).map(|place| (i32::from(place == below).into(), Int::ONE)).collect(),
    };
    generators.list.push(Generator { name, root, degree, value, modulus: modulus.clone() });
    generators.radicals.generators.push((radical, degree));
    Ok(())
}

fn named_twice(name: &str) -> Error {
    Error::new(ErrorKind::InvalidField, format!("the field has the name `{name}` twice"))
}

fn over_prime_field(residues: Vec<Int>) -> Modulus {
    residues.into_iter().map(|residue| vec![(residue, Int::ONE)]).collect()
}

/// `text` in a form that fits a message.
fn abridged(text: String) -> String {
    match text.char_indices().nth(400) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Options::new())
    }
}
