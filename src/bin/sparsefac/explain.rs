//! The story that `--explain` tells after each answer: a line for each step, indented by depth.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sparsefac::{Options, TraceEvent, TraceKind};

/// Nobody reads more; a job that ran into its time-out may have had millions.
const MOST_LINES: usize = 10_000;

#[derive(Clone, Default)]
pub struct Story(Arc<Mutex<Draft>>);

#[derive(Default)]
struct Draft {
    lines: Vec<String>,
    /// The line of each step that has not ended.
    open: Vec<usize>,
    count: usize,
}

impl Story {
    /// Has `options` report here.
    pub fn listen(&self, options: Options) -> Options {
        let story = self.clone();
        options.trace(move |event| story.draft().add(event))
    }

    /// Writes the steps so far to standard error, and forgets them.
    pub fn tell(&self) {
        let Draft { mut lines, count, .. } = std::mem::take(&mut *self.draft());
        if count > lines.len() {
            lines.push(format!("and {} more lines", count - lines.len()));
        }
        let mut out = io::BufWriter::new(io::stderr().lock());
        // With standard error closed there is nobody left to tell.
        let _ = lines.iter().try_for_each(|line| writeln!(out, "{line}"));
    }

    fn draft(&self) -> MutexGuard<'_, Draft> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Draft {
    fn add(&mut self, event: &TraceEvent<'_>) {
        let TraceEvent { kind, depth, step, detail, elapsed, .. } = *event;
        if kind == TraceKind::End {
            if let Some(line) = self.open.pop().and_then(|index| self.lines.get_mut(index)) {
                *line += &format!(" -> {detail} ({:.3} ms)", 1e3 * elapsed.as_secs_f64());
            }
            return;
        }
        if kind == TraceKind::Begin {
            self.open.push(self.count);
        }
        self.count += 1;
        if self.count <= MOST_LINES {
            let colon = if step.is_empty() || detail.is_empty() { "" } else { ": " };
            self.lines.push(format!("{}{step}{colon}{detail}", "  ".repeat(depth as usize)));
        }
    }
}
