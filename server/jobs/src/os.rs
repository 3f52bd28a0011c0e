//! Everything that differs between Linux, macOS and Windows. `sysinfo` covers memory on all three.

#![allow(unsafe_code)]

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

use crate::{MemorySize, cgroup};

pub use platform::{copy_owner, uninterrupted};
pub(crate) use platform::{exit_now, lower_priority, own_binary, was_killed};

/// The machine's memory, or the container's where that is less.
pub(crate) fn total_memory() -> Option<MemorySize> {
    let mut system = System::new();
    system.refresh_memory();
    let total = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    // Only Linux has this file.
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    Some(MemorySize(cgroup::memory_limit(&groups, "/sys/fs/cgroup".as_ref()).map_or(total, |limit| limit.min(total))))
}

/// Linux names a process after the path that started it, so `top` would list a child as `exe`.
pub(crate) fn name_process() {
    if cfg!(target_os = "linux") {
        let _ = std::fs::write("/proc/self/comm", "ctlstar");
    }
}

pub fn is_running(process_id: u32) -> bool {
    let (mut system, id) = (System::new(), Pid::from_u32(process_id));
    let status_only = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, status_only);
    system.process(id).is_some_and(|process| process.status() != ProcessStatus::Zombie)
}

/// Reads the resident memory of another process, and on Linux what is swapped out too.
pub(crate) struct MemoryGauge {
    system: System,
    process: Pid,
}

impl MemoryGauge {
    pub(crate) fn new(process: &std::process::Child) -> Self {
        MemoryGauge { system: System::new(), process: Pid::from_u32(process.id()) }
    }

    pub(crate) fn read(&mut self) -> MemorySize {
        let status =
            cfg!(target_os = "linux").then(|| std::fs::read_to_string(format!("/proc/{}/status", self.process)));
        if let Some(size) = status.and_then(|status| memory_in_status(&status.ok()?)) {
            return size;
        }
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&[self.process]), true, memory_only);
        MemorySize(self.system.process(self.process).map_or(0, sysinfo::Process::memory))
    }
}

/// What is resident or swapped out, by a process's `status` file.
fn memory_in_status(status: &str) -> Option<MemorySize> {
    let kibibytes =
        |key| status.lines().find_map(|line| line.strip_prefix(key)?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    Some(MemorySize((kibibytes("VmRSS:")? + kibibytes("VmSwap:").unwrap_or(0)) << 10))
}

#[cfg(unix)]
mod platform {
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
        status.signal().is_some_and(|signal| {
            TERMINATION_SIGNALS.contains(&signal) || matches!(signal, libc::SIGKILL | libc::SIGXCPU)
        })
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
}

#[cfg(windows)]
mod platform {
    use std::ffi::c_void;
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::windows::process::CommandExt;
    use std::process::{Command, ExitStatus};

    use crate::Priority;

    const BELOW_NORMAL_PRIORITY_CLASS: u32 = 0x0000_4000;
    const IDLE_PRIORITY_CLASS: u32 = 0x0000_0040;
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetConsoleCtrlHandler(handler: *const c_void, add: i32) -> i32;
    }

    pub(crate) fn own_binary() -> io::Result<Command> {
        Ok(Command::new(std::env::current_exe()?))
    }

    pub(crate) fn lower_priority(command: &mut Command, priority: Priority) {
        command.creation_flags(if priority == Priority::Low {
            IDLE_PRIORITY_CLASS
        } else {
            BELOW_NORMAL_PRIORITY_CLASS
        });
    }

    /// Tells a kill from a crash. `taskkill` and the Task Manager leave the status 1.
    pub(crate) fn was_killed(status: ExitStatus) -> bool {
        matches!(status.code().map(i32::cast_unsigned), Some(1 | STATUS_CONTROL_C_EXIT))
    }

    /// Windows stops the other threads first, so an ordinary exit is safe.
    pub(crate) fn exit_now(code: i32) -> ! {
        std::process::exit(code)
    }

    /// A new file takes its access rights from its folder.
    pub fn copy_owner(_old: &Metadata, _file: &File) {}

    /// Ignores Ctrl-C until `work` is done.
    pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
        // SAFETY: a null handler is the documented switch for ignoring Ctrl-C.
        unsafe { SetConsoleCtrlHandler(std::ptr::null(), 1) };
        let result = work();
        // SAFETY: as above.
        unsafe { SetConsoleCtrlHandler(std::ptr::null(), 0) };
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_is_swapped_out_counts() {
        let status = "Name:\tctlstar\nVmSize:\t  900000 kB\nVmRSS:\t    1024 kB\nVmSwap:\t    2048 kB\n";
        assert_eq!(memory_in_status(status), Some(MemorySize(3 << 20)));
        assert_eq!(memory_in_status("Name:\tctlstar\nState:\tZ (zombie)\n"), None);
    }
}
