//! Processes, Ctrl-C and files on Windows.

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
    command.creation_flags(if priority == Priority::Low { IDLE_PRIORITY_CLASS } else { BELOW_NORMAL_PRIORITY_CLASS });
}

/// Tells a kill from a crash. The killer chooses the status: 1 from `taskkill` and the Task Manager, -1 from
/// PowerShell, and 0 under Wine.
pub(crate) fn was_killed(status: ExitStatus) -> bool {
    matches!(status.code().map(i32::cast_unsigned), Some(0 | 1 | u32::MAX | STATUS_CONTROL_C_EXIT))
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
