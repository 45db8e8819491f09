//! Vectors of words, and arithmetic of a field on them: the two traits that the loops are written in.
//!
//! Each method is `inline(always)`, so that it takes on the CPU features of its entry point.

/// A vector type. A value of `Self` is proof that the CPU has the instructions.
pub(super) trait Lanes: Copy {
    type Vector: Copy;
    type Mask: Copy;
    const COUNT: usize;

    fn splat(self, word: u64) -> Self::Vector;
    /// Selects the first `count` lanes, for `count` in `1..=COUNT`.
    fn mask(self, count: usize) -> Self::Mask;

    /// Lanes outside a mask read as zero.
    ///
    /// # Safety
    /// The selected words, all of them without a mask, must be readable.
    unsafe fn load(self, from: *const u64, mask: Option<Self::Mask>) -> Self::Vector;

    /// # Safety
    /// `count` words, which is in `1..=COUNT`, must be writable.
    unsafe fn store(self, to: *mut u64, value: Self::Vector, count: usize);

    /// The even and the odd lanes of both vectors at level 0; of pairs of lanes at higher levels.
    /// Adding the two at each level in turn takes `COUNT` vectors to the vector of their totals.
    fn unzip(self, level: u32, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
}

/// One word, for any CPU.
#[derive(Clone, Copy)]
pub(super) struct Single;

impl Lanes for Single {
    type Vector = u64;
    type Mask = ();
    const COUNT: usize = 1;

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn mask(self, _: usize) {}

    #[inline(always)]
    unsafe fn load(self, from: *const u64, _: Option<()>) -> u64 {
        // SAFETY: a mask selects at least one word, which the caller vouches for.
        unsafe { *from }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, value: u64, _: usize) {
        // SAFETY: the caller vouches for one word.
        unsafe { *to = value }
    }

    #[inline(always)]
    fn unzip(self, _: u32, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }
}

pub(super) type Vector<A> = <<A as Arithmetic>::Lanes as Lanes>::Vector;

/// A field whose elements are words, in each lane. Results are fully reduced.
pub(super) trait Arithmetic: Copy {
    type Lanes: Lanes;
    type Constants;
    /// Unreduced sums of products.
    type Sum: Copy + AsMut<[Vector<Self>]>;
    /// How many products a sum can hold, counting each lane that is merged into it.
    const CAPACITY: usize;
    /// How many sums fit the registers and hide the latency of a product: 2, 4 or 8.
    const SUMS: usize;

    fn new(lanes: Self::Lanes, constants: &Self::Constants) -> Self;
    fn lanes(self) -> Self::Lanes;
    fn add(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn sub(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;

    fn empty(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;
    fn merge(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;

    /// Puts all parts of each lane's sum in that lane, as `reduce` and `unzip` need.
    #[inline(always)]
    fn align(self, sum: Self::Sum) -> Self::Sum {
        sum
    }

    /// The value of an aligned sum of exactly `products` products.
    fn reduce(self, sum: Self::Sum, products: usize) -> Vector<Self>;

    #[inline(always)]
    fn mul(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.reduce(self.align(self.add_product(self.empty(), a, b)), 1)
    }

    /// The form in which `mul_prepared` takes a factor that is used many times.
    #[inline(always)]
    fn prepare(self, factor: u64) -> Vector<Self> {
        self.lanes().splat(factor)
    }

    #[inline(always)]
    fn mul_prepared(self, a: Vector<Self>, factor: Vector<Self>) -> Vector<Self> {
        self.mul(a, factor)
    }
}

/// Work that can run on any arithmetic.
pub(super) trait Job {
    fn run<A: Arithmetic>(self, arithmetic: A);
}
