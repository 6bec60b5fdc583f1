//! Aligned blocks cut from ordinary ones.
//!
//! faer aligns every matrix to a cache line, and the C library serves such requests on a slow path
//! that skips its per-thread cache. With matrices as small as a VAR's, that took a fifth of the
//! time of `bench/gibbs.R`.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

/// The alignment that `malloc` gives on 64-bit platforms.
const ORDINARY: usize = 16;

struct Padded;

#[global_allocator]
static ALLOCATOR: Padded = Padded;

/// An ordinary block with room for `layout` at its alignment, after the block's own address.
fn padded(layout: Layout) -> Option<Layout> {
    Layout::from_size_align(layout.size().checked_add(layout.align())?, ORDINARY).ok()
}

// SAFETY: ordinary requests go to the system unchanged. Any other gets the first aligned address
// beyond the start of its padded block. That is from `ORDINARY` to `align` bytes in, so the value
// fits after it and the block's address before it.
unsafe impl GlobalAlloc for Padded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() <= ORDINARY {
            return unsafe { System.alloc(layout) };
        }
        let block = padded(layout).map_or(std::ptr::null_mut(), |all| unsafe { System.alloc(all) });
        if block.is_null() {
            return block;
        }
        unsafe {
            let aligned = block.add(layout.align() - block.addr() % layout.align());
            aligned.cast::<*mut u8>().sub(1).write(block);
            aligned
        }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if layout.align() <= ORDINARY {
            unsafe { System.dealloc(pointer, layout) }
        } else if let Some(all) = padded(layout) {
            unsafe { System.dealloc(pointer.cast::<*mut u8>().sub(1).read(), all) }
        }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if layout.align() <= ORDINARY {
            return unsafe { System.realloc(pointer, layout, size) };
        }
        // SAFETY: the caller promises that `size` is valid at this alignment.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(pointer, layout.size().min(size));
                self.dealloc(pointer, layout);
            }
            moved
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.align() <= ORDINARY {
            return unsafe { System.alloc_zeroed(layout) };
        }
        unsafe {
            let pointer = self.alloc(layout);
            if !pointer.is_null() {
                pointer.write_bytes(0, layout.size());
            }
            pointer
        }
    }
}
