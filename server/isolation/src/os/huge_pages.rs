//! The system's allocator, with huge pages for large blocks. The solver reads its hash tables at random, so with small
//! pages nearly each read also misses the cache of page addresses.

use std::alloc::{GlobalAlloc, Layout, System};

use super::out_of_memory::granted;

pub struct HugePageAllocator;

// SAFETY: every call goes to `System` as it came, and neither `granted` nor `advised` changes a byte.
unsafe impl GlobalAlloc for HugePageAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(granted(unsafe { System.alloc(layout) }), layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(granted(unsafe { System.alloc_zeroed(layout) }), layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(granted(unsafe { System.realloc(block, layout, size) }), size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[cfg(target_os = "linux")]
#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    /// A block of this size holds a whole huge page wherever it starts.
    const SMALLEST_ADVISED: usize = 4 << 20;
    if size >= SMALLEST_ADVISED && !block.is_null() {
        // SAFETY: the range is the block's pages, and this advice affects only how they are backed. It may be refused.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
    block
}

/// The other systems take no such advice.
#[cfg(not(target_os = "linux"))]
fn advised(block: *mut u8, _: usize) -> *mut u8 {
    block
}
