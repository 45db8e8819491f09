//! The wide reading: polynomials, fractions and lists as people and other systems write them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::read_entry::Compiled;
use super::{BlackBox, Field, Fraction, Ring, read_field};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::text::{self, Declared, Dialect, Entry, Source, Splitter, Warning, Wide};

/// A text is split in pieces of this size, between which a job can be stopped.
const PIECE_BYTES: usize = 1 << 16;
/// The entries of a file seldom turn among more fields than this.
const REMEMBERED_FIELDS: usize = 16;
/// Likewise for the lists of their variables, in bytes.
const REMEMBERED_RINGS: usize = 1 << 14;

/// Reads lists, labels, comments, decimals, fractions, radicals and LaTeX, and refuses text that
/// has two readings. [`Ring::parse`] is the strict reading.
///
/// ```
/// use sparsefac::{Options, Reader};
///
/// let options = Options::new();
/// let reading = Reader::new().read("# two\nf = x^2 - 0.25\ng = x - 2/x + sqrt(3)*y", &options)?;
/// assert_eq!(reading.field().to_string(), "Q(sqrt(3))");
/// assert_eq!(reading.fractions()[0].factor(&options)?.to_string(), "(x - 1/2)*(x + 1/2)");
/// assert_eq!(reading.fractions()[1].denominator().to_string(), "x");
/// assert_eq!(reading.labels()[1].as_deref(), Some("g"));
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    field: Option<Field>,
    variables: Option<Arc<(Vec<String>, Declared)>>,
    lines: bool,
    source: Source,
    recent: Arc<Mutex<Recent>>,
}

/// The entries of a batch mostly share their field and their ring, which are dear to build.
#[derive(Debug, Default)]
struct Recent {
    fields: Vec<(String, Field)>,
    /// The ring of the last field in the caller's variables, or in none.
    known: Option<Ring>,
    /// The rings over that field, by the names of their variables in any order that was met.
    rings: FxHashMap<String, Ring>,
    bytes: usize,
}

/// What a [`Reader`] has read: one or more fractions of one ring with their labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    ring: Ring,
    fractions: Vec<Fraction>,
    labels: Vec<Option<String>>,
    warnings: Vec<Warning>,
}

impl Reading {
    /// The field that was given, or else the one that the text declares or generates.
    pub fn field(&self) -> &Field {
        self.ring.field()
    }

    /// The ring in the variables that were given, or else those of the text in natural order.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The entries, in order. A polynomial has the denominator 1.
    pub fn fractions(&self) -> &[Fraction] {
        &self.fractions
    }

    /// The [label](Entry::label) of each entry.
    pub fn labels(&self) -> &[Option<String>] {
        &self.labels
    }

    /// Remarks on the text. None is about text that has two readings, which is an error.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Reader {
    /// A reader that takes the field and the variables from the text.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads over `field`. A radical that does not lie in it is an error.
    #[must_use]
    pub fn field(mut self, field: &Field) -> Self {
        self.field = Some(field.clone());
        self
    }

    /// Declares the variables, the greatest first. Then `2xy` and `x3y` are products if they can be
    /// nothing else, and any other name is an error.
    #[must_use]
    pub fn variables<S: AsRef<str>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
        let names: Vec<String> =
            names.into_iter().map(|name| name.as_ref().trim().into()).collect();
        let mut declared = Declared::default();
        names.iter().for_each(|name| declared.add(name));
        (self.variables, self.recent) = (Some(Arc::new((names, declared))), Arc::default());
        self
    }

    /// Sets whether each line that is not empty is one polynomial, even if it starts with a sign.
    #[must_use]
    pub fn lines(mut self, lines: bool) -> Self {
        self.lines = lines;
        self
    }

    /// Reads the text as this system means it.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.source = Source::Given(dialect);
        self
    }

    /// Reads all entries of `text` into one ring. An error in the text has a
    /// [position](Error::position).
    pub fn read(&self, text: &str, options: &Options) -> Result<Reading> {
        Context::run(options, |context| {
            let (mut splitter, mut rest) = (self.splitter(), text);
            // The splitter's copy grows by doubling.
            context.check_memory(text.len(), 2)?;
            while !rest.is_empty() {
                let end = (PIECE_BYTES..rest.len()).find(|&end| rest.is_char_boundary(end));
                let (piece, after) = rest.split_at(end.unwrap_or(rest.len()));
                splitter.push(piece)?;
                context.poll()?;
                context
                    .check_memory(splitter.ready(), size_of::<(Entry, Compiled<'_>, Fraction)>())?;
                rest = after;
            }
            splitter.finish();
            let entries: Vec<_> = std::iter::from_fn(|| splitter.next_entry()).collect();
            self.read_entries(&entries, options, context)
        })
    }

    /// Starts to cut a text of any length into entries, for [`read_entry`](Self::read_entry).
    ///
    /// ```
    /// use sparsefac::{Options, Reader};
    ///
    /// let reader = Reader::new();
    /// let mut splitter = reader.splitter();
    /// for piece in ["[x^2 - 1, y", "^2 - 4]"] {
    ///     splitter.push(piece)?;
    /// }
    /// splitter.finish();
    /// while let Some(entry) = splitter.next_entry() {
    ///     let reading = reader.read_entry(&entry, &Options::new())?;
    ///     assert_eq!(reading.ring().variables().len(), 1);
    /// }
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn splitter(&self) -> Splitter {
        let mut known = self.declared().cloned().unwrap_or_default();
        if let Some(field) = &self.field {
            field.generators().into_iter().for_each(|name| known.add(name));
            field.parameters().iter().for_each(|name| known.add(name));
        }
        Splitter::new(self.lines, self.source, known)
    }

    /// Reads one entry, as one fraction with a field and a ring of its own.
    pub fn read_entry(&self, entry: &Entry, options: &Options) -> Result<Reading> {
        Context::run(options, |context| {
            self.read_entries(std::slice::from_ref(entry), options, context)
        })
    }

    /// Reads one entry and keeps it unexpanded. It may divide only by constants.
    pub fn read_black_box(
        &self,
        entry: &Entry,
        options: &Options,
    ) -> Result<(BlackBox, Vec<Warning>)> {
        Context::run(options, |context| {
            let (mut entries, ring) =
                self.prepare(std::slice::from_ref(entry), options, context)?;
            let warnings = entries[0].warnings(ring.field()).collect();
            Ok((entries.swap_remove(0).black_box(&ring, context)?, warnings))
        })
    }

    fn read_entries(
        &self,
        entries: &[Entry],
        options: &Options,
        context: &Context,
    ) -> Result<Reading> {
        let (compiled, ring) = self.prepare(entries, options, context)?;
        let (mut fractions, mut warnings, mut bytes) = (Vec::new(), Vec::new(), 0);
        for entry in compiled {
            warnings.extend(entry.warnings(ring.field()));
            let fraction = entry.fraction(&ring, context)?;
            if entries.len() > 1 {
                bytes += fraction.memory_size();
                context.check_memory(bytes, 1)?;
            }
            fractions.push(fraction);
        }
        let labels = entries.iter().map(|entry| entry.label().map(str::to_owned)).collect();
        Ok(Reading { ring, fractions, labels, warnings })
    }

    fn declared(&self) -> Option<&Declared> {
        self.variables.as_ref().map(|variables| &variables.1)
    }

    /// The programs of `entries`, and their ring.
    fn prepare<'a>(
        &self,
        entries: &'a [Entry],
        options: &Options,
        context: &Context,
    ) -> Result<(Vec<Compiled<'a>>, Ring)> {
        if let Some(fault) = entries.iter().find_map(|entry| entry.fault.clone()) {
            return Err(fault);
        }
        let compile = |field: &Field, has_field| -> Result<_> {
            let (known, mut bytes) = (self.known(field)?, 0);
            let compiled = entries.iter().map(|entry| {
                let (declared, has_ring) =
                    (self.declared().or(entry.declared.as_deref()), self.variables.is_some());
                let wide = Wide {
                    source: entry.source,
                    is_tex: entry.is_tex,
                    declared,
                    has_ring,
                    has_field,
                };
                let compiled = Compiled::new(entry, &known, wide, context)?;
                bytes += compiled.survey.bytes;
                context.check_memory(bytes, 1).map(|()| compiled)
            });
            Ok((compiled.collect::<Result<Vec<_>>>()?, known))
        };
        let (mut compiled, known) = match self.given_field(entries, options)? {
            Some(field) => compile(&field, true)?,
            None => {
                let first = compile(&self.remembered("Q", || Ok(Field::rationals()))?, false)?;
                match self.implied_field(&first.0, options, context)? {
                    Some(field) => compile(&field, true)?,
                    None => first,
                }
            }
        };
        if self.variables.is_some() {
            return Ok((compiled, known));
        }
        let ring = self.ring(known.field(), &compiled)?;
        compiled.iter_mut().for_each(|entry| entry.renumber(&known, &ring));
        Ok((compiled, ring))
    }

    /// The field of the residues or the radicals of `entries`, if they have any.
    fn implied_field(
        &self,
        entries: &[Compiled<'_>],
        options: &Options,
        context: &Context,
    ) -> Result<Option<Field>> {
        let residues = self.field_of_residues(entries, options)?;
        let first = entries.iter().find_map(|entry| Some((entry, entry.survey.roots.first()?.1)));
        let Some((entry, offset)) = first.filter(|_| residues.is_none()) else {
            return Ok(residues);
        };
        let roots = entries.iter().flat_map(|entry| &entry.survey.roots).map(|(root, _)| root);
        let (roots, imaginary) = (
            read_field::generators(roots),
            entries.iter().find_map(|entry| entry.survey.imaginary),
        );
        let key = roots.iter().fold(format!("?{imaginary:?}"), |key, root| key + &root.spelling(1));
        let field = self.remembered(&key, || Field::generated(&roots, imaginary, context));
        field.map(Some).map_err(|error| entry.blame(&error, offset))
    }

    /// The caller's field, or else the one that the text declares.
    fn given_field(&self, entries: &[Entry], options: &Options) -> Result<Option<Field>> {
        let mut given = self.field.clone();
        for (text, (line, column)) in entries.iter().filter_map(|entry| entry.field.as_ref()) {
            let here = |kind, message: String| Error::new(kind, message).at(*line, *column);
            let declared = match self.remembered(text, || Field::parse(text, options)) {
                Err(error) if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Cancelled) => {
                    return Err(error);
                }
                // The caller's field is the way out of a declaration that is not understood.
                Err(_) if self.field.is_some() => continue,
                field => field.map_err(|error| {
                    here(error.kind(), format!("the field of this declaration: {}", error.reason()))
                })?,
            };
            let field = given.get_or_insert_with(|| declared.clone());
            // The caller may extend the field, but not give its generator another modulus.
            let is_clash = || {
                declared.degree() > 1
                    && field.degree() == declared.degree()
                    && field.generators() == declared.generators()
                    && field.constants() != declared.constants()
            };
            let is_overruled = self.field.is_some()
                && field.characteristic() == declared.characteristic()
                && !is_clash();
            if *field != declared && !is_overruled {
                let message =
                    format!("the text declares the field {declared}, but is read over {field}");
                return Err(here(ErrorKind::Parse, message));
            }
        }
        Ok(given)
    }

    /// The field in which the moduli of PARI's residues vanish, if there are any.
    fn field_of_residues(
        &self,
        entries: &[Compiled<'_>],
        options: &Options,
    ) -> Result<Option<Field>> {
        let (mut prime, mut tower, mut generators, mut place) =
            (None, String::new(), Vec::new(), None);
        for entry in entries {
            for (range, _) in &entry.survey.moduli {
                let modulus = entry.entry.text[range.clone()].trim();
                let found = Ring::for_text(&Field::rationals(), modulus, options);
                let found = found.map_err(|error| entry.blame(&error, range.start))?;
                match found.variables().iter().find(|name| !generators.contains(*name)) {
                    Some(name) => {
                        tower += &format!("[{name}]/({modulus})");
                        generators.push(name.clone());
                    }
                    None if found.variables().is_empty() && modulus != "0" => {
                        prime = prime.or(Some(modulus))
                    }
                    None => continue,
                }
                place = place.or(Some((entry, range.start)));
            }
        }
        let Some((entry, offset)) = place else { return Ok(None) };
        let text = prime.map_or("Q".to_owned(), |p| format!("Z/({p})")) + &tower;
        let field = self.remembered(&text, || Field::parse(&text, options));
        field.map(Some).map_err(|error| entry.blame(&error, offset))
    }

    fn recent(&self) -> MutexGuard<'_, Recent> {
        self.recent.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn remembered(&self, key: &str, build: impl FnOnce() -> Result<Field>) -> Result<Field> {
        if let Some((_, field)) = self.recent().fields.iter().find(|(known, _)| known == key) {
            return Ok(field.clone());
        }
        let (field, mut recent) = (build()?, self.recent());
        recent.fields.truncate(REMEMBERED_FIELDS - 1);
        recent.fields.insert(0, (key.to_owned(), field.clone()));
        Ok(field)
    }

    /// The ring over `field` in the caller's variables, or in none.
    fn known(&self, field: &Field) -> Result<Ring> {
        let mut recent = self.recent();
        if let Some(ring) = recent.known.as_ref().filter(|ring| is_over(ring, field)) {
            return Ok(ring.clone());
        }
        let ring = Ring::new(field, self.variables.iter().flat_map(|variables| &variables.0))?;
        Ok(recent.known.insert(ring).clone())
    }

    /// The ring in the variables that `entries` have.
    fn ring(&self, field: &Field, entries: &[Compiled<'_>]) -> Result<Ring> {
        let found = entries.iter().flat_map(|entry| entry.survey.in_order()).map(|(name, _)| name);
        let mut seen = FxHashSet::default();
        let mut names: Vec<_> =
            found.filter(|name| entries.len() == 1 || seen.insert(*name)).collect();
        let (met, mut recent) = (names.join("\n"), self.recent());
        let find = |key: &str| recent.rings.get(key).filter(|ring| is_over(ring, field)).cloned();
        if let Some(ring) = find(&met) {
            return Ok(ring);
        }
        names.sort_by_cached_key(|name| text::natural_key(name));
        let sorted = names.join("\n");
        let ring = find(&sorted).map_or_else(|| Ring::new(field, names), Ok);
        let ring = ring.map_err(|error| entries[0].blame(&error, 0))?;
        if recent.bytes > REMEMBERED_RINGS {
            (recent.rings, recent.bytes) = Default::default();
        }
        recent.bytes += met.len() + 16;
        recent.rings.extend([(met, ring.clone()), (sorted, ring.clone())]);
        Ok(ring)
    }
}

/// Fields that print alike may still differ in their notation.
fn is_over(ring: &Ring, field: &Field) -> bool {
    Arc::ptr_eq(ring.field().notation(), field.notation()) && ring.field() == field
}
