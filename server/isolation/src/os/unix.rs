//! Processes, signals and files on Linux and macOS.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};

use crate::Priority;

const TERMINATION_SIGNALS: [libc::c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM, libc::SIGXFSZ];

/// On Linux this is the very file that we run from, even after it has been replaced or deleted.
pub(crate) fn own_binary() -> io::Result<Command> {
    let path = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut command = Command::new(path);
    command.arg0("ctlstar");
    Ok(command)
}

pub(crate) fn lower_priority(command: &mut Command, priority: Priority) {
    let niceness = if priority == Priority::Low { 19 } else { 10 };
    // SAFETY: `nice` only makes system calls, so it may run between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::nice(niceness);
            Ok(())
        });
    }
}

/// Tells a kill from a crash.
pub(crate) fn was_killed(status: ExitStatus) -> bool {
    status
        .signal()
        .is_some_and(|signal| TERMINATION_SIGNALS.contains(&signal) || matches!(signal, libc::SIGKILL | libc::SIGXCPU))
}

/// Ends the process without running C++ destructors under the feet of the threads that are still solving.
pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code) }
}

/// Gives `file` the owner and group in `old`, as far as we are allowed to.
pub fn copy_owner(old: &Metadata, file: &File) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

/// Holds Ctrl-C back until `work` is done.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static PENDING: AtomicI32 = AtomicI32::new(0);
    extern "C" fn remember(signal: libc::c_int) {
        PENDING.store(signal, Ordering::SeqCst);
    }

    let handler = remember as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler only stores to an atomic.
    let previous = TERMINATION_SIGNALS.map(|signal| (signal, unsafe { libc::signal(signal, handler) }));
    let result = work();
    for (signal, handler) in previous {
        // SAFETY: this is the handler that was in place before.
        unsafe { libc::signal(signal, handler) };
    }
    if let signal @ 1.. = PENDING.swap(0, Ordering::SeqCst) {
        // SAFETY: `raise` has no preconditions.
        unsafe { libc::raise(signal) };
    }
    result
}
