//! Any sequence of C calls on live or null handles keeps the rules of the header, reports no
//! internal error, and leaks nothing.

#![no_main]

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use sparsefac as _;

type Handle = *mut c_void;
type Out = *mut Handle;
type Binary = unsafe extern "C" fn(Handle, Handle, Handle, Out, Out) -> i32;

const SFAC_ERROR_INTERNAL: i32 = 11;

unsafe extern "C" {
    fn sfac_field_parse(text: *const c_char, out: Out, error: Out) -> i32;
    fn sfac_ring_new(f: Handle, names: *const *const c_char, n: usize, out: Out, e: Out) -> i32;
    fn sfac_ring_variable_count(ring: Handle) -> usize;
    fn sfac_ring_field(ring: Handle) -> Handle;
    fn sfac_field_degree(field: Handle) -> usize;
    fn sfac_poly_parse(r: Handle, text: *const u8, n: usize, o: Handle, out: Out, e: Out) -> i32;
    fn sfac_poly_from_int64(
        ring: Handle,
        terms: usize,
        exponents: *const u32,
        numerators: *const i64,
        denominators: *const i64,
        options: Handle,
        out: Out,
        error: Out,
    ) -> i32;
    fn sfac_poly_to_limbs(
        poly: Handle,
        part: i32,
        sizes: *mut i64,
        size_capacity: usize,
        limbs: *mut u64,
        limb_capacity: usize,
        error: Out,
    ) -> i32;
    fn sfac_poly_exponents(poly: Handle, exponents: *mut u32, capacity: usize, e: Out) -> i32;
    fn sfac_poly_to_string(poly: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_add(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_sub(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_mul(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_div_exact(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_gcd(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_pow(poly: Handle, exponent: u64, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_poly_derivative(poly: Handle, index: usize, options: Handle, out: Out, e: Out) -> i32;
    fn sfac_poly_evaluate(
        p: Handle,
        at: *const Handle,
        n: usize,
        o: Handle,
        out: Out,
        e: Out,
    ) -> i32;
    fn sfac_read(
        field: Handle,
        names: *const *const c_char,
        count: usize,
        text: *const u8,
        length: usize,
        flags: u32,
        options: Handle,
        out: Out,
        error: Out,
    ) -> i32;
    fn sfac_reading_numerator(reading: Handle, index: usize) -> Handle;
    fn sfac_reading_denominator(reading: Handle, index: usize) -> Handle;
    fn sfac_reading_free(reading: Handle);
    fn sfac_factor_fraction(a: Handle, b: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_fraction_factors_factor(result: Handle, index: usize) -> Handle;
    fn sfac_fraction_factors_free(result: Handle);
    fn sfac_poly_clone(poly: Handle) -> Handle;
    fn sfac_factor(poly: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_squarefree(poly: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn sfac_factorization_factor(factorization: Handle, index: usize) -> Handle;
    fn sfac_options_new() -> Handle;
    fn sfac_options_set_seed(options: Handle, seed: u64);
    fn sfac_options_set_timeout_ms(options: Handle, milliseconds: u64);
    fn sfac_options_set_memory_budget(options: Handle, bytes: u64);
    fn sfac_options_set_method(options: Handle, method: i32) -> i32;
    fn sfac_error_message(error: Handle) -> *const c_char;
    fn sfac_field_free(field: Handle);
    fn sfac_ring_free(ring: Handle);
    fn sfac_poly_free(poly: Handle);
    fn sfac_factorization_free(factorization: Handle);
    fn sfac_options_free(options: Handle);
    fn sfac_error_free(error: Handle);
    fn sfac_string_free(string: Handle);
}

const FIELDS: [&CStr; 10] = [
    c"Z",
    c"Q",
    c"GF(2)",
    c"GF(3)",
    c"GF(2^61-1)",
    c"GF(2^127-1)",
    c"GF(4)",
    c"GF(9)",
    c"Q[a]/(2*a^2+1)",
    c"GF(6)",
];
const BINARY: &[Binary] =
    &[sfac_poly_add, sfac_poly_sub, sfac_poly_mul, sfac_poly_div_exact, sfac_poly_gcd];

/// The first number of a call that makes a polynomial is the slot that receives it.
#[derive(Arbitrary, Debug)]
enum Call<'a> {
    Ring { field: u8, variables: u8 },
    Settings { seed: u8, method: u8, budget: u8 },
    Parse(u8, &'a [u8]),
    Read(u8, u8, u8, &'a [u8]),
    FactorFraction(u8, u8, u8, u8),
    Import(u8, Vec<([u8; 4], [i8; 2])>, bool),
    Binary(u8, u8, u8, u8),
    Power(u8, u8, u8),
    Derivative(u8, u8, u8),
    Evaluate(u8, u8, Vec<u8>),
    Factor(u8, u8, u8, bool),
    Export(u8, u8, u8),
    Free(u8),
}

struct Handles {
    ring: Handle,
    options: Handle,
    polys: [Handle; 4],
}

/// Runs `call(error)`, and tells whether it succeeded.
unsafe fn succeeds(call: impl FnOnce(Out) -> i32) -> bool {
    let mut error = null_mut();
    let status = call(&mut error);
    assert_eq!(status == 0, error.is_null());
    unsafe {
        assert_ne!(status, SFAC_ERROR_INTERNAL, "{:?}", CStr::from_ptr(sfac_error_message(error)));
        sfac_error_free(error);
    }
    status == 0
}

/// Runs `call(out, error)`, and returns what it made.
unsafe fn made(call: impl FnOnce(Out, Out) -> i32) -> Handle {
    let mut out = std::ptr::dangling_mut();
    assert_eq!(unsafe { succeeds(|error| call(&mut out, error)) }, !out.is_null());
    out
}

impl Handles {
    /// The slot and the new polynomial for it, if the call makes one.
    unsafe fn run(&mut self, call: Call<'_>) -> Option<(u8, Handle)> {
        let Self { ring, options, polys } = *self;
        let at = |slot: u8| polys[slot as usize % polys.len()];
        unsafe {
            Some(match call {
                Call::Ring { field, variables } => {
                    let name = FIELDS[field as usize % FIELDS.len()].as_ptr();
                    let field = made(|out, e| sfac_field_parse(name, out, e));
                    let names = [c"x", c"y", c"z", c"w"].map(CStr::as_ptr);
                    let count = variables as usize % 5;
                    self.ring = made(|out, e| sfac_ring_new(field, names.as_ptr(), count, out, e));
                    sfac_field_free(field);
                    sfac_ring_free(ring);
                    return None;
                }
                Call::Settings { seed, method, budget } => {
                    sfac_options_set_seed(options, seed.into());
                    sfac_options_set_method(options, i32::from(method % 4));
                    sfac_options_set_memory_budget(options, 1 << (budget % 21));
                    return None;
                }
                Call::Parse(to, text) => {
                    let (text, length) = (text.as_ptr(), text.len());
                    (to, made(|out, e| sfac_poly_parse(ring, text, length, options, out, e)))
                }
                Call::Read(to, flags, part, text) => {
                    let (field, flags) = (sfac_ring_field(ring), u32::from(flags % 3));
                    let names = [c"x", c"y"].map(CStr::as_ptr);
                    let (names, count) = if part < 128 { (names.as_ptr(), 2) } else { (null(), 0) };
                    let (text, length) = (text.as_ptr(), text.len());
                    let reading = made(|out, e| {
                        sfac_read(field, names, count, text, length, flags, options, out, e)
                    });
                    let side =
                        [sfac_reading_numerator, sfac_reading_denominator][part as usize % 2];
                    let kept = sfac_poly_clone(side(reading, part as usize / 2 % 3));
                    sfac_reading_free(reading);
                    (to, kept)
                }
                Call::FactorFraction(to, a, b, index) => {
                    let result = made(|out, e| sfac_factor_fraction(at(a), at(b), options, out, e));
                    let kept =
                        sfac_poly_clone(sfac_fraction_factors_factor(result, index as usize % 3));
                    sfac_fraction_factors_free(result);
                    (to, kept)
                }
                Call::Import(to, terms, divide) => {
                    let variables = sfac_ring_variable_count(ring);
                    let degree = sfac_field_degree(sfac_ring_field(ring));
                    let powers = terms.iter().flat_map(|term| &term.0[..variables]);
                    let powers: Vec<_> = powers.map(|&e| u32::from(e % 6)).collect();
                    let above = terms.iter().flat_map(|term| &term.1[..degree]);
                    let above: Vec<_> = above.map(|&c| i64::from(c)).collect();
                    let below: Vec<_> = above.iter().rev().copied().collect();
                    let below = if divide { below.as_ptr() } else { null() };
                    let (count, powers, above) = (terms.len(), powers.as_ptr(), above.as_ptr());
                    let import = |out, e| {
                        sfac_poly_from_int64(ring, count, powers, above, below, options, out, e)
                    };
                    (to, made(import))
                }
                Call::Binary(to, operation, a, b) => {
                    let operation = BINARY[operation as usize % BINARY.len()];
                    (to, made(|out, e| operation(at(a), at(b), options, out, e)))
                }
                Call::Power(to, a, exponent) => {
                    (to, made(|out, e| sfac_poly_pow(at(a), exponent.into(), options, out, e)))
                }
                Call::Derivative(to, a, index) => {
                    let index = index as usize % 5;
                    (to, made(|out, e| sfac_poly_derivative(at(a), index, options, out, e)))
                }
                Call::Evaluate(to, a, point) => {
                    let point: Vec<_> = point.into_iter().map(at).collect();
                    let (point, count) = (point.as_ptr(), point.len());
                    (to, made(|out, e| sfac_poly_evaluate(at(a), point, count, options, out, e)))
                }
                Call::Factor(to, a, index, fully) => {
                    let split = if fully { sfac_factor } else { sfac_squarefree };
                    let result = made(|out, e| split(at(a), options, out, e));
                    let kept =
                        sfac_poly_clone(sfac_factorization_factor(result, index as usize % 3));
                    sfac_factorization_free(result);
                    (to, kept)
                }
                Call::Export(a, part, room) => {
                    let (part, room) = (i32::from(part % 3), room as usize);
                    let mut arrays = (vec![0; room], vec![0; room], vec![0; room]);
                    let (sizes, limbs) = (arrays.0.as_mut_ptr(), arrays.1.as_mut_ptr());
                    succeeds(|e| sfac_poly_to_limbs(at(a), part, sizes, room, limbs, room, e));
                    succeeds(|e| sfac_poly_exponents(at(a), arrays.2.as_mut_ptr(), room, e));
                    sfac_string_free(made(|out, e| sfac_poly_to_string(at(a), out, e)));
                    return None;
                }
                Call::Free(slot) => (slot, null_mut()),
            })
        }
    }
}

fuzz_target!(|calls: Vec<Call<'_>>| unsafe {
    let options = sfac_options_new();
    sfac_options_set_timeout_ms(options, 20);
    sfac_options_set_memory_budget(options, 1 << 20);
    let mut handles = Handles { ring: null_mut(), options, polys: [null_mut(); 4] };
    for call in calls {
        if let Some((slot, poly)) = handles.run(call) {
            let slot = slot as usize % handles.polys.len();
            sfac_poly_free(std::mem::replace(&mut handles.polys[slot], poly));
        }
    }
    sfac_ring_free(handles.ring);
    sfac_options_free(options);
    handles.polys.into_iter().for_each(|poly| sfac_poly_free(poly));
});
