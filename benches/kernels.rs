//! Times the operations of each kind of finite field, at the shapes that factoring gives them.
//!
//! `cargo bench --features bench-internals --bench kernels -- p50/avx512`

use std::time::Duration;

use criterion::Criterion;
use dashu_int::IBig;
use sparsefac::bench_internals::{Operation::*, runners};

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .configure_from_args();
    let below = |exponent: u32, distance: u32| (IBig::from(1) << exponent as usize) - distance;
    let fields = [
        ("p15", 32003.into(), 1),
        ("p50", below(50, 27), 1),
        ("p64", below(64, 59), 1),
        ("p127", below(127, 1), 1),
        ("p255", below(255, 19), 1),
        ("p521", below(521, 1), 1),
        ("2^64", 2.into(), 64),
        ("2^128", 2.into(), 128),
        ("3^2", 3.into(), 2),
        ("3^10", 3.into(), 10),
        ("3^16", 3.into(), 16),
        ("32003^3", 32003.into(), 3),
        ("32003^11", 32003.into(), 11),
        ("p61^2", below(61, 1), 2),
    ];
    let operations = [
        Dot(16),
        Dot(1000),
        DotRows(8, 4),
        DotRows(16, 20),
        DotRows(16, 500),
        CombineRows(4, 8),
        CombineRows(20, 20),
        CombineRows(50, 300),
        ConvolveRows(4, 8),
        ConvolveRows(20, 32),
        MulSquareMatrices(64),
        MulEach(8),
        MulEach(1000),
        AddEach(1000),
        AddScaled(1000),
        Mul,
        Inv,
    ];
    for (field, p, degree) in fields {
        for (kernel, mut run) in runners(p, degree) {
            for operation in operations {
                let name = format!("{field}/{kernel}/{operation:?}");
                criterion.bench_function(&name, |bencher| bencher.iter(|| run(operation)));
            }
        }
    }
    for (p, k, degree) in [(2, 1, 64), (2, 8, 8), (3, 1, 10), (3, 1, 20), (3, 2, 10), (32003, 1, 3)]
    {
        if let Some((_, mut run)) = runners(p.into(), k).pop() {
            let name = format!("{p}^{k}/Extend({degree})");
            criterion.bench_function(&name, |bencher| bencher.iter(|| run(Extend(degree))));
        }
    }
    criterion.final_summary();
}
