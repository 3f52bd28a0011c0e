//! A child that is refused memory exits with a status of its own, so that its parent can tell that from a crash.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::exit_now;

pub(crate) const OUT_OF_MEMORY: i32 = 102;

static IS_CHILD: AtomicBool = AtomicBool::new(false);

/// From now on, in Rust's allocator, in that of the SAT library, and where a stack cannot grow.
pub(crate) fn exit_when_out_of_memory() {
    IS_CHILD.store(true, Ordering::Relaxed);
    set_new_handler();
    let usual = std::panic::take_hook();
    // A stack that cannot grow is a panic, straight after the system call that failed.
    std::panic::set_hook(Box::new(move |panic| match io::Error::last_os_error().kind() {
        io::ErrorKind::OutOfMemory => exit_now(OUT_OF_MEMORY),
        _ => usual(panic),
    }));
}

/// For the allocator to pass each of its results through.
pub(super) fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && IS_CHILD.load(Ordering::Relaxed) {
        exit_now(OUT_OF_MEMORY);
    }
    block
}

/// C++'s `std::set_new_handler`, by its name in the Itanium ABI, which all compilers but Microsoft's follow.
fn set_new_handler() {
    #[cfg(not(target_env = "msvc"))]
    {
        unsafe extern "C" {
            #[link_name = "_ZSt15set_new_handlerPFvvE"]
            safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
        }
        extern "C" fn refused() {
            exit_now(OUT_OF_MEMORY)
        }
        set_new_handler(refused);
    }
}
