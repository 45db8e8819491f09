//! The answer to `--newton-polytope`.

use std::io::{self, Write};

use sparsefac::{Error, Integer, Options, Poly, Ring};

use crate::json::Quoted;

pub struct Polytope {
    ring: Ring,
    vertices: Vec<Vec<u32>>,
    bound: Integer,
}

impl Polytope {
    /// `options` gives what is left of the time-out for each call.
    pub fn of(f: &Poly, options: impl Fn() -> Options) -> Result<Self, Error> {
        let (bound, vertices) = (f.factor_term_bound(&options())?, f.newton_vertices(&options())?);
        Ok(Self { ring: f.ring().clone(), vertices, bound })
    }

    /// JSON is left open for further keys. The bound is a string there, because many readers round
    /// a long number.
    pub fn write(&self, out: &mut dyn Write, json: bool) -> io::Result<()> {
        let Self { ring, vertices, bound } = self;
        let names = ring.variables();
        if json {
            let names: Vec<_> = names.iter().map(|name| Quoted(name).to_string()).collect();
            write!(out, r#"{{"variables": [{}], "vertices": {vertices:?}, "#, names.join(", "))?;
            return write!(out, r#""factor_term_bound": "{bound}""#);
        }
        write!(out, "vertices in [{}]: {vertices:?}; factor term bound: {bound}", names.join(", "))
    }
}
