//! What stands for the system in WebAssembly.

#![allow(unsafe_code)]

#[path = "../os/huge_pages.rs"]
mod huge_pages;
#[path = "../os/out_of_memory.rs"]
mod out_of_memory;

pub use huge_pages::HugePageAllocator;
pub(crate) use out_of_memory::{OUT_OF_MEMORY, exit_when_out_of_memory};

use crate::MemorySize;

/// All that 32 bits can address. A browser does not tell how much the machine has.
pub(crate) fn total_memory() -> Option<MemorySize> {
    Some(MemorySize(4 << 30))
}

pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: it takes any status, and does not return.
    unsafe { libc::_exit(code) }
}

/// No other process can be seen.
pub fn is_running(_process_id: u32) -> bool {
    false
}
