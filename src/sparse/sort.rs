//! Sorts packed monomials in time linear in their size, polling as it goes.

use crate::control::{Context, Result};

/// Runs up to this length go to the comparison sort, which then takes well under a millisecond.
const SHORT_RUN: usize = 1 << 12;

/// The indices of `monomials`, each `words` long, from the greatest monomial to the least.
pub(super) fn falling_order(
    monomials: &[u64],
    words: usize,
    context: &Context,
) -> Result<Vec<usize>> {
    let count = monomials.len() / words;
    // Complemented keys make the rising sorts below fall.
    let mut keyed: Vec<(u64, usize)> = (0..count).map(|i| (!monomials[i * words], i)).collect();
    let mut scratch = Vec::new();
    let mut pending = vec![(0..count, 0)];
    while let Some((range, word)) = pending.pop() {
        context.poll()?;
        let run = &mut keyed[range.clone()];
        if run.len() <= SHORT_RUN {
            let tail = |index: usize| &monomials[index * words..][word + 1..words];
            run.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| tail(b.1).cmp(tail(a.1))));
            continue;
        }
        let differing = run.iter().fold(0, |bits, entry| bits | (entry.0 ^ run[0].0));
        if differing == 0 {
            if word + 1 < words {
                run.iter_mut().for_each(|entry| entry.0 = !monomials[entry.1 * words + word + 1]);
                pending.push((range, word + 1));
            }
            continue;
        }
        let shift = differing.ilog2().saturating_sub(7);
        let digit = |entry: &(u64, usize)| (entry.0 >> shift & 255) as usize;
        let mut next = [0; 256];
        run.iter().for_each(|entry| next[digit(entry)] += 1);
        let mut start = 0;
        for slot in &mut next {
            let length = std::mem::replace(slot, start);
            if length > 1 {
                pending.push((range.start + start..range.start + start + length, word));
            }
            start += length;
        }
        scratch.clear();
        scratch.extend_from_slice(run);
        for (step, entry) in scratch.iter().enumerate() {
            context.poll_at(step)?;
            run[next[digit(entry)]] = *entry;
            next[digit(entry)] += 1;
        }
    }
    Ok(keyed.into_iter().map(|(_, index)| index).collect())
}
