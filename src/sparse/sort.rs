//! Sorts packed monomials in time linear in their size, polling as it goes.

use super::layout::Monomial;
use crate::control::{Context, Error, Result};

/// Runs up to this length go to the comparison sort, which then takes well under a millisecond.
const SHORT_RUN: usize = 1 << 12;

/// So many keys are sorted within a few hundredths of a second, without a poll.
const UNPOLLED_KEYS: usize = 1 << 20;
/// The bits that one pass of a radix sort takes, which costs as much as three levels of comparisons.
const RADIX_BITS: u32 = 11;
/// Runs of this mean length are merged.
const LONG_RUN: usize = 128;

/// The indices of `monomials`, each `words` long, from the greatest monomial to the least. Equal
/// monomials keep their order.
pub(super) fn falling_order(
    monomials: &[u64],
    words: usize,
    context: &Context,
) -> Result<Vec<u32>> {
    let count = if words == 1 { monomials.len() } else { monomials.len() / words };
    u32::try_from(count).map_err(|_| Error::limit("a sum has more than 2^32 - 1 terms"))?;
    if count < 2 {
        return Ok((0..count as u32).collect());
    }
    context.check_memory(count, 36)?;
    // Mostly the bits in which the monomials differ fit one word, together with an index.
    let column = |word: usize| monomials[word..].iter().step_by(words);
    let differing = |word: usize| match words {
        1 => monomials.iter().fold(0, |bits, other| bits | (other ^ monomials[0])),
        _ => column(word).fold(0, |bits, other| bits | (other ^ monomials[word])),
    };
    let masks: Monomial = (0..words).map(differing).collect();
    let index_bits = (count - 1).ilog2() + 1;
    let bits = masks.iter().map(|mask| mask.count_ones()).sum::<u32>();
    if bits + index_bits > 64 || count > UNPOLLED_KEYS {
        return by_leading_bytes(monomials, words, context);
    }
    let (mut keys, mut filled) = (Vec::from_iter(0..count as u64), index_bits);
    for (word, mut mask) in masks.into_iter().enumerate().rev() {
        while mask != 0 {
            let start = mask.trailing_zeros();
            let width = (mask >> start).trailing_ones();
            let field = (1 << width) - 1;
            // Complemented keys make the rising sorts fall.
            let add = |(key, word): (&mut u64, &u64)| *key |= (!word >> start & field) << filled;
            match words {
                1 => keys.iter_mut().zip(monomials).for_each(add),
                _ => keys.iter_mut().zip(column(word)).for_each(add),
            }
            (mask, filled) = (mask ^ field << start, filled + width);
        }
    }
    let passes = bits.div_ceil(RADIX_BITS.min(index_bits));
    let runs = || 1 + keys.windows(2).filter(|pair| pair[0] > pair[1]).count();
    match (count >= LONG_RUN).then(runs) {
        Some(runs) if runs * LONG_RUN <= count && runs.ilog2() < passes => keys.sort(),
        Some(_) if 3 * passes <= index_bits + 2 => {
            radix_sort(&mut keys, index_bits..filled, passes);
        }
        _ => keys.sort_unstable(),
    }
    Ok(keys.into_iter().map(|key| (key & ((1 << index_bits) - 1)) as u32).collect())
}

/// Sorts by these `bits`, the lowest first.
fn radix_sort(keys: &mut Vec<u64>, bits: std::ops::Range<u32>, passes: u32) {
    let width = (bits.len() as u32).div_ceil(passes.max(1)).max(1);
    let (mut sorted, mut next) = (keys.clone(), vec![0u32; 1 << width]);
    for shift in bits.step_by(width as usize) {
        let mask = next.len() - 1;
        let digit = |key: u64| (key >> shift) as usize & mask;
        next.fill(0);
        keys.iter().for_each(|&key| next[digit(key)] += 1);
        next.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
        for &key in keys.iter() {
            sorted[next[digit(key)] as usize] = key;
            next[digit(key)] += 1;
        }
        std::mem::swap(keys, &mut sorted);
    }
}

fn by_leading_bytes(monomials: &[u64], words: usize, context: &Context) -> Result<Vec<u32>> {
    let count = monomials.len() / words;
    let mut keyed: Vec<(u64, usize)> = (0..count).map(|i| (!monomials[i * words], i)).collect();
    let mut scratch = Vec::new();
    let mut pending = vec![(0..count, 0)];
    while let Some((range, word)) = pending.pop() {
        context.poll()?;
        let run = &mut keyed[range.clone()];
        if run.len() <= SHORT_RUN {
            let tail = |index: usize| &monomials[index * words..][word + 1..words];
            run.sort_unstable_by(|a, b| {
                a.0.cmp(&b.0).then_with(|| tail(b.1).cmp(tail(a.1))).then(a.1.cmp(&b.1))
            });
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
    Ok(keyed.into_iter().map(|(_, index)| index as u32).collect())
}
