//! What the system says about its memory and its processes.

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

pub(super) fn installed_bytes() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    system.total_memory()
}

pub(super) fn used_bytes(process_id: u32) -> u64 {
    read(process_id, ProcessRefreshKind::nothing().with_memory(), Process::memory).unwrap_or(0)
}

pub fn is_running(process_id: u32) -> bool {
    read(process_id, ProcessRefreshKind::nothing(), Process::status)
        .is_some_and(|status| status != ProcessStatus::Zombie)
}

fn read<T>(process_id: u32, needed: ProcessRefreshKind, field: fn(&Process) -> T) -> Option<T> {
    let (mut system, id) = (System::new(), Pid::from_u32(process_id));
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, needed.without_tasks());
    system.process(id).map(field)
}
