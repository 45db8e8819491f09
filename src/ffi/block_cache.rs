//! An allocator that keeps freed small blocks for the thread's next requests.
//!
//! A short job makes hundreds of them. In the fragmented heap of a long-running host `malloc` serves
//! each from another cold page, which was measured to triple the time of such a job. Each block is
//! one of `malloc`'s own, so any thread may free it. Only a thread that has called [`open`] keeps
//! any: at most [`MOST_BYTES`], until it ends.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Unoptimized it would be slower than `malloc`, and would hide a use after free from valgrind.
#[cfg(all(sparsefac_block_cache, not(debug_assertions)))]
#[global_allocator]
static ALLOCATOR: BlockCache = BlockCache;

/// As much as a second-level cache holds.
const MOST_BYTES: usize = 1 << 20;
/// Filling a larger block takes longer than finding it.
const LARGEST: usize = 32 << 10;
/// What `malloc` gives anyway, and the header that it puts before a block.
const ALIGN: usize = 16;
const HEADER: usize = 8;
const CLASSES: usize = class_of(LARGEST) + 1;

/// Eight classes for each doubling, so a block is at most an eighth too long.
const fn class_of(size: usize) -> usize {
    let last = if size > ALIGN { size + HEADER - 1 } else { ALIGN };
    let shift = (last | 0xff).ilog2() as usize - 3;
    8 * (shift - 4) + (last >> shift)
}

#[inline(always)]
fn layout_of(class: usize) -> Layout {
    let doublings = (class / 8).saturating_sub(1);
    let size = ((class + 1 - 8 * doublings) << (4 + doublings)) - HEADER;
    // SAFETY: a power of two, and a size far from overflow.
    unsafe { Layout::from_size_align_unchecked(size, ALIGN) }
}

fn class_for(size: usize, align: usize) -> Option<usize> {
    (size <= LARGEST && align <= ALIGN).then(|| class_of(size))
}

struct FreeLists {
    /// A free block starts with the address of the next.
    heads: [Cell<*mut u8>; CLASSES],
    /// The bytes that may still be kept.
    room: Cell<usize>,
    is_open: Cell<bool>,
}

impl FreeLists {
    #[cold]
    fn release(&self) {
        for (class, head) in self.heads.iter().enumerate() {
            while !head.get().is_null() {
                // SAFETY: a list holds linked blocks of its class, which nobody else has.
                unsafe {
                    let block = head.replace(head.get().cast::<*mut u8>().read());
                    System.dealloc(block, layout_of(class));
                }
            }
        }
        self.room.set(if self.is_open.get() { MOST_BYTES } else { 0 });
    }
}

struct Closer;

impl Drop for Closer {
    fn drop(&mut self) {
        LISTS.with(|lists| {
            lists.is_open.set(false);
            lists.release();
        });
    }
}

thread_local! {
    // It has no destructor, so the allocator can reach it at any time, and without allocating.
    static LISTS: FreeLists = const {
        FreeLists {
            heads: [const { Cell::new(ptr::null_mut()) }; CLASSES],
            room: Cell::new(0),
            is_open: Cell::new(false),
        }
    };
    static CLOSER: Closer = const { Closer };
}

/// This thread's lists. With more in its closure, `with` would be a call for each block.
///
/// # Safety
/// The reference must not outlive the thread.
#[inline(always)]
unsafe fn lists<'a>() -> &'a FreeLists {
    // SAFETY: they have no destructor, so they last as long as the thread.
    unsafe { &*LISTS.with(ptr::from_ref) }
}

/// Lets this thread keep blocks, unless it has closed its lists.
#[inline]
pub(super) fn open() {
    LISTS.with(|lists| {
        if !lists.is_open.get() && CLOSER.try_with(|_| ()).is_ok() {
            lists.is_open.set(true);
            lists.release();
        }
    });
}

struct BlockCache;

// SAFETY: a request in a class always gets a block of that class's layout, which covers it, from
// the system or from a list that gives it up. All others go to the system as they are.
unsafe impl GlobalAlloc for BlockCache {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(class) = class_for(layout.size(), layout.align()) else {
            // SAFETY: the caller's contract.
            return unsafe { System.alloc(layout) };
        };
        // SAFETY: the lists do not outlive this call.
        let lists = unsafe { lists() };
        let (head, layout) = (&lists.heads[class], layout_of(class));
        // SAFETY: the size is not zero, and a block on a list holds its link.
        unsafe {
            if head.get().is_null() {
                return System.alloc(layout);
            }
            lists.room.set(lists.room.get() + layout.size());
            head.replace(head.get().cast::<*mut u8>().read())
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some(class) = class_for(layout.size(), layout.align()) else {
            // SAFETY: the caller's contract.
            return unsafe { System.dealloc(block, layout) };
        };
        // SAFETY: the lists do not outlive this call.
        let (lists, layout) = (unsafe { lists() }, layout_of(class));
        if let Some(room) = lists.room.get().checked_sub(layout.size()) {
            lists.room.set(room);
            // SAFETY: the block is free, aligned, and longer than an address.
            unsafe { block.cast::<*mut u8>().write(lists.heads[class].replace(block)) };
            return;
        }
        // SAFETY: the block came from the system with this layout.
        unsafe { System.dealloc(block, layout) };
        // Otherwise the sizes of one large job would keep out all others.
        if lists.is_open.get() {
            lists.release();
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract, and a block that is not null has the size asked for.
        unsafe {
            if class_for(layout.size(), layout.align()).is_none() {
                return System.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let (old, new) =
            (class_for(layout.size(), layout.align()), class_for(size, layout.align()));
        // SAFETY: the caller's contract; the two blocks differ, and each has the bytes copied.
        unsafe {
            if old == new {
                return if old.is_some() { block } else { System.realloc(block, layout, size) };
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn each_size_has_a_class_that_just_holds_it() {
        for size in 1..=LARGEST {
            let (class, held) = (class_of(size), layout_of(class_of(size)).size());
            assert!(size <= held && held <= size + size / 8 + 24, "{size} in {held}");
            assert!(class < CLASSES && class_of(held) == class);
        }
    }

    #[test]
    fn blocks_keep_their_bytes_and_the_cache_its_bound() {
        let (mut random, mut live) = (Context::default().random(), Vec::new());
        let kept = || LISTS.with(|lists| MOST_BYTES - lists.room.get());
        let mut most = 0;
        open();
        for step in 0..6000 {
            let size = random.random_range(1..2 << (step % 16));
            let holds = |block, size, mark| {
                // SAFETY: a live block with so many bytes written.
                unsafe { std::slice::from_raw_parts(block, size) == &vec![mark; size][..] }
            };
            // SAFETY: each block is used with its layout, and freed once.
            unsafe {
                if step < 2000 {
                    let layout = Layout::from_size_align(size, 1 << (step % 7)).unwrap();
                    let block = BlockCache.alloc_zeroed(layout);
                    assert!(holds(block, size, 0) && block.addr().is_multiple_of(layout.align()));
                    block.write_bytes(step as u8, size);
                    live.push((block, layout, step as u8));
                    continue;
                }
                let (block, layout, mark) = live.swap_remove(random.random_range(0..live.len()));
                if step < 4000 {
                    let moved = BlockCache.realloc(block, layout, size);
                    assert!(holds(moved, size.min(layout.size()), mark));
                    moved.write_bytes(mark, size);
                    live.push((
                        moved,
                        Layout::from_size_align(size, layout.align()).unwrap(),
                        mark,
                    ));
                } else {
                    assert!(holds(block, layout.size(), mark));
                    BlockCache.dealloc(block, layout);
                }
            }
            most = most.max(kept());
        }
        assert!(most > MOST_BYTES - 2 * LARGEST);
        drop(Closer);
        assert!(LISTS.with(|lists| lists.heads.iter().all(|head| head.get().is_null())));
    }
}
