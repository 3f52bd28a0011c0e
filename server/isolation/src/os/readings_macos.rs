//! What macOS says about its memory and its processes. `sysinfo` would link frameworks that come only with Apple's SDK,
//! so the binary could not be built elsewhere.

use std::io;

pub(super) fn installed_bytes() -> u64 {
    // SAFETY: `sysconf` has no preconditions.
    let read = |name| u64::try_from(unsafe { libc::sysconf(name) }).unwrap_or(0);
    read(libc::_SC_PHYS_PAGES) * read(libc::_SC_PAGESIZE)
}

/// The footprint, which counts what is compressed or swapped out too.
pub(super) fn used_bytes(process_id: u32) -> u64 {
    // SAFETY: the structure holds only numbers, and is the one that this flavour fills. A failure leaves it zero.
    unsafe {
        let mut usage: libc::rusage_info_v2 = std::mem::zeroed();
        libc::proc_pid_rusage(process_id.cast_signed(), libc::RUSAGE_INFO_V2, (&raw mut usage).cast());
        usage.ri_phys_footprint
    }
}

pub fn is_running(process_id: u32) -> bool {
    // Other numbers name groups of processes.
    let id @ 1.. = process_id.cast_signed() else { return false };
    // SAFETY: `kill` has no preconditions, and the signal 0 is never sent.
    let is_ours = unsafe { libc::kill(id, 0) } == 0;
    is_ours || io::Error::last_os_error().raw_os_error() == Some(libc::EPERM)
}
