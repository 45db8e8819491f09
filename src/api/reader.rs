//! The wide reading: polynomials, fractions and lists as people and other systems write them.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::read_entry::Inventoried;
use super::{BlackBox, Field, Fraction, Ring, read_field};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::text::{self, Declared, Entry, Names, RadicalValues, Splitter, Warning};

/// A text is split in pieces of this size, between which a job can be stopped.
const PIECE_BYTES: usize = 1 << 16;
/// The entries of a file seldom turn among more fields than this.
const REMEMBERED_FIELDS: usize = 16;

/// Reads lists, labels, comments, decimals, fractions, radicals and LaTeX, and warns of text that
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
/// assert!(reading.warnings().is_empty());
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    field: Option<Field>,
    variables: Option<Arc<(Vec<String>, Declared)>>,
    lines: bool,
    recent: Arc<Mutex<Recent>>,
}

/// The entries of a batch mostly share their field and their ring, which are dear to build.
#[derive(Debug, Default)]
struct Recent {
    fields: Vec<(String, Field)>,
    ring: Option<Ring>,
}

/// What a [`Reader`] has read: one or more fractions of one ring, and its doubts about the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    ring: Ring,
    fractions: Vec<Fraction>,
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

    /// The first doubt of each kind in each entry.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Entries whose ring has been found.
struct Prepared<'a> {
    entries: Vec<Inventoried<'a>>,
    ring: Ring,
    radicals: RadicalValues,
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

    /// Reads all entries of `text` into one ring. An error in the text has a
    /// [position](Error::position).
    pub fn read(&self, text: &str, options: &Options) -> Result<Reading> {
        Context::run(options, |context| {
            let (mut splitter, mut rest) = (self.splitter(), text);
            context.check_memory(text.len(), 1)?;
            while !rest.is_empty() {
                let end = (PIECE_BYTES..rest.len()).find(|&end| rest.is_char_boundary(end));
                let (piece, after) = rest.split_at(end.unwrap_or(rest.len()));
                splitter.push(piece)?;
                context.poll()?;
                context.check_memory(
                    splitter.ready(),
                    size_of::<(Entry, Inventoried<'_>, Fraction)>(),
                )?;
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
        self.field.iter().flat_map(Field::own_names).for_each(|name| known.add(name));
        Splitter::new(self.lines, Arc::new(known))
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
            let Prepared { entries, ring, radicals } =
                self.prepare(std::slice::from_ref(entry), options, context)?;
            let black_box = entries[0].black_box(&ring, &radicals, context)?;
            Ok((black_box, entries[0].warnings(ring.field())))
        })
    }

    fn read_entries(
        &self,
        entries: &[Entry],
        options: &Options,
        context: &Context,
    ) -> Result<Reading> {
        let Prepared { entries, ring, radicals } = self.prepare(entries, options, context)?;
        let (mut fractions, mut warnings, mut bytes) = (Vec::new(), Vec::new(), 0);
        for entry in &entries {
            let fraction = entry.fraction(&ring, &radicals, context)?;
            if entries.len() > 1 {
                bytes += fraction.numerator().memory_size() + fraction.denominator().memory_size();
                context.check_memory(bytes, 1)?;
            }
            fractions.push(fraction);
            warnings.extend(entry.warnings(ring.field()));
        }
        Ok(Reading { ring, fractions, warnings })
    }

    fn declared(&self) -> Option<&Declared> {
        self.variables.as_ref().map(|variables| &variables.1)
    }

    fn prepare<'a>(
        &'a self,
        entries: &'a [Entry],
        options: &Options,
        context: &Context,
    ) -> Result<Prepared<'a>> {
        if let Some(fault) = entries.iter().find_map(|entry| entry.fault.clone()) {
            return Err(fault);
        }
        let given = self.given_field(entries, options)?;
        let inventory = |entry| {
            context
                .poll()
                .and_then(|()| Inventoried::new(entry, given.as_ref(), self.declared(), context))
        };
        let entries = entries.iter().map(inventory).collect::<Result<Vec<_>>>()?;
        let mut seen = FxHashSet::default();
        let roots = entries
            .iter()
            .flat_map(|entry| entry.inventory.roots.iter().map(move |root| (entry, root)));
        let roots: Vec<_> = roots.filter(|(_, (root, _))| seen.insert(&root.radical)).collect();
        let at_first_root = |error: Error| match roots.first() {
            Some((entry, (_, offset))) => entry.blame(&error, *offset),
            None => error,
        };
        let radicals: Vec<_> = roots.iter().map(|(_, (root, _))| root).collect();
        let field = match given
            .map_or_else(|| self.field_of_residues(&entries, options), |field| Ok(Some(field)))?
        {
            Some(field) => field,
            None => {
                let generators = read_field::generators(radicals.iter().copied());
                let key =
                    generators.iter().fold("?".to_owned(), |key, root| key + &root.spelling(1));
                self.remembered(&key, || Field::generated(&generators, context))
                    .map_err(at_first_root)?
            }
        };
        let (radicals, is_chosen) = field.values_of(&radicals, context).map_err(at_first_root)?;
        if let Some((entry, (root, offset))) =
            roots.iter().find(|(_, (root, _))| !radicals.contains_key(&root.radical))
        {
            let [root, field] =
                [root.spelling(1), field.to_string()].map(|text| text::quoted(&text));
            let message = format!("{root} is not in the field {field}");
            return Err(entry.blame(&Error::new(ErrorKind::Parse, message), *offset));
        }
        let ring = self.ring(&field, &entries)?;
        if let Some((entry, _)) = roots.first().filter(|_| is_chosen) {
            entry.note_choice(&ring, &radicals, context)?;
        }
        Ok(Prepared { entries, ring, radicals })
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
            let is_overruled =
                self.field.is_some() && field.characteristic() == declared.characteristic();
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
        entries: &[Inventoried<'_>],
        options: &Options,
    ) -> Result<Option<Field>> {
        let (mut prime, mut tower, mut generators, mut place) =
            (None, String::new(), Vec::new(), None);
        for entry in entries {
            for range in &entry.inventory.moduli {
                let modulus = entry.modulus(range);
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

    fn remembered(&self, key: &str, build: impl FnOnce() -> Result<Field>) -> Result<Field> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, field)) = recent().fields.iter().find(|(known, _)| known == key) {
            return Ok(field.clone());
        }
        let (field, mut recent) = (build()?, recent());
        recent.fields.truncate(REMEMBERED_FIELDS - 1);
        recent.fields.insert(0, (key.to_owned(), field.clone()));
        Ok(field)
    }

    fn ring(&self, field: &Field, entries: &[Inventoried<'_>]) -> Result<Ring> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let last = recent().ring.clone().filter(|ring| {
            Arc::ptr_eq(ring.field().notation(), field.notation()) && ring.field() == field
        });
        let ring = match &self.variables {
            Some(variables) => last.map_or_else(|| Ring::new(field, &variables.0), Ok)?,
            None => {
                let own = Names::new(field.parameters(), field.notation())?;
                let names: FxHashSet<_> =
                    entries.iter().flat_map(|entry| entry.inventory.names()).collect();
                let mut names: Vec<_> =
                    names.into_iter().filter(|name| !own.reserves(name)).collect();
                match last.filter(|ring| {
                    ring.variables().len() == names.len()
                        && names.iter().all(|name| ring.names().declares(name))
                }) {
                    Some(ring) => ring,
                    None => {
                        names.sort_by_cached_key(|name| text::natural_key(name));
                        Ring::new(field, names).map_err(|error| entries[0].blame(&error, 0))?
                    }
                }
            }
        };
        recent().ring = Some(ring.clone());
        Ok(ring)
    }
}
