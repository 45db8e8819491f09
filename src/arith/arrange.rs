//! A stable sort that is compiled once.
//!
//! The standard library's takes 6 KB of code for each type and closure, and generic code has a copy
//! for each field. This one sorts indices through a pointer to the comparison. It suits lists of
//! factors or variables, and no hot loop.

use std::cmp::Ordering;

use smallvec::SmallVec;

pub(crate) trait Arrange<T> {
    /// As `sort_by`.
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.arrange_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let swaps = swaps(self.len(), &|i, j| compare(&self[i], &self[j]));
            swaps.iter().enumerate().for_each(|(place, &other)| self.swap(place, other));
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> SmallVec<[usize; 16]> {
    let mut sources: SmallVec<_> = (0..len).collect();
    sources.sort_by(|&i, &j| compare(i, j));
    for place in 0..len {
        // An item from an earlier place has been swapped away from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[test]
fn agrees_with_the_standard_stable_sort() {
    for len in 0..200u32 {
        let mut items: Vec<_> = (0..len).map(|i| ((i * i + 7 * len * i) % 23, i)).collect();
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        items.arrange_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}
