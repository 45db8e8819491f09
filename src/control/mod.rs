//! What every job carries: its errors, its options, and the context that enforces them.

mod cache;
mod context;
mod error;
pub(crate) mod float_state;
mod memory;
pub(crate) mod meter;
mod options;
pub(crate) mod quiet;
mod system;
mod trace;

pub(crate) use cache::Cache;
pub(crate) use context::{Context, Random, TimeSlice};
pub(crate) use error::Result;
pub use error::{Error, ErrorKind};
pub(crate) use meter::Charge;
pub use options::{Cancel, Method, Options, Phase, Progress};
pub use trace::{TraceEvent, TraceKind};
