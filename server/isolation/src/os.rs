//! Everything that differs between Linux, macOS and Windows.

#![allow(unsafe_code)]

mod huge_pages;
mod out_of_memory;
#[cfg_attr(unix, path = "os/unix.rs")]
#[cfg_attr(windows, path = "os/windows.rs")]
mod platform;
#[cfg_attr(target_os = "macos", path = "os/readings_macos.rs")]
mod readings;

use crate::{MemorySize, cgroup};

pub use huge_pages::HugePageAllocator;
pub(crate) use out_of_memory::{OUT_OF_MEMORY, exit_when_out_of_memory};
pub use platform::{copy_owner, uninterrupted};
pub(crate) use platform::{exit_now, lower_priority, own_binary, was_killed};
pub use readings::is_running;

/// The machine's memory, or the container's where that is less.
pub(crate) fn total_memory() -> Option<MemorySize> {
    let total = Some(readings::installed_bytes()).filter(|&bytes| bytes > 0)?;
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

/// Reads the resident memory of another process, and on Linux and macOS what is swapped out too.
pub(crate) struct MemoryGauge {
    process_id: u32,
}

impl MemoryGauge {
    pub(crate) fn new(process: &std::process::Child) -> Self {
        MemoryGauge { process_id: process.id() }
    }

    pub(crate) fn read(&self) -> MemorySize {
        let status =
            cfg!(target_os = "linux").then(|| std::fs::read_to_string(format!("/proc/{}/status", self.process_id)));
        let size = status.and_then(|status| memory_in_status(&status.ok()?));
        size.unwrap_or_else(|| MemorySize(readings::used_bytes(self.process_id)))
    }
}

/// What is resident or swapped out, by a process's `status` file.
fn memory_in_status(status: &str) -> Option<MemorySize> {
    let kibibytes =
        |key| status.lines().find_map(|line| line.strip_prefix(key)?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    Some(MemorySize((kibibytes("VmRSS:")? + kibibytes("VmSwap:").unwrap_or(0)) << 10))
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
