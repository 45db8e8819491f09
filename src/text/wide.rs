//! What the parser needs to read one entry widely, and what it finds there besides the program.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Source;
use super::program::Instruction;
use super::root::Root;

/// Names that the user or the text has declared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub names: FxHashSet<String>,
    pub longest: usize,
}

impl Declared {
    pub fn add(&mut self, name: &str) {
        self.longest = self.longest.max(name.len());
        self.names.insert(name.to_owned());
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(name)
    }
}

/// Names and their exponents, for each name that stands for a product.
pub(super) type Joined = FxHashMap<String, Vec<(String, u64)>>;

#[derive(Clone, Copy)]
pub(crate) struct Wide<'a> {
    pub source: Source,
    /// Whether the entry has LaTeX's markup.
    pub is_tex: bool,
    /// The variables that the caller or the text has declared.
    pub declared: Option<&'a Declared>,
    /// Whether the parser's names are all there are. If not, further ones are numbered after them.
    pub has_ring: bool,
    /// Whether the field is settled. If not, radicals are only listed.
    pub has_field: bool,
}

/// How an entry uses a name that the parser was not given.
#[derive(Clone, Default)]
pub(crate) struct Usage {
    /// Its number as a variable of the program.
    pub index: u32,
    /// The offset of its first use.
    pub first: usize,
    /// Whether a use has no bracket after it.
    pub(super) stands_alone: bool,
    /// Whether a use has an exponent, or an operator on each side.
    pub(super) is_operand: bool,
    /// Whether a number stands against it, as in `2xy`.
    pub(super) follows_digits: bool,
    /// Whether LaTeX sets it as one word, as in `\mathrm{mt}`.
    pub(super) is_whole: bool,
    /// A use that is read as a product with a bracket, and may be a call.
    pub(super) before_bracket: Option<usize>,
    /// For an atom: whether it may be its head times a bracket.
    pub(super) may_be_product: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Divisor {
    Gcd,
    Lcm,
}

/// What decides the field and the ring of an entry.
#[derive(Default)]
pub(crate) struct Survey {
    pub names: FxHashMap<String, Usage>,
    /// Each radical once, with its offset, while the field is open.
    pub roots: Vec<(Root, usize)>,
    /// `I` or `i`, if the text calls the imaginary unit so.
    pub imaginary: Option<&'static str>,
    /// Each modulus of a `Mod(value, modulus)` once, an inner one first, with its program.
    pub moduli: Vec<(Range<usize>, Vec<Instruction>)>,
    /// The places in the program, rising, of the sums that stand in for a gcd or an lcm.
    pub divisors: Vec<(usize, Divisor)>,
    /// About how much memory the program holds.
    pub bytes: usize,
    /// Whether a number stands against letters.
    pub(super) is_terse: bool,
    /// Whether a space stands for `*` before a name.
    pub(super) has_spaced_product: bool,
}

impl Survey {
    /// The names in the order of their first use.
    pub fn in_order(&self) -> Vec<(&str, &Usage)> {
        let mut names: Vec<_> = self.names.iter().map(|(name, usage)| (&name[..], usage)).collect();
        names.sort_unstable_by_key(|(_, usage)| usage.index);
        names
    }
}
