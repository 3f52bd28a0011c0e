//! The language server and the solver as one WebAssembly module, for WASI. Its host is in `browser/`.
//!
//! Started with a job's arguments, an instance does that job as a child process would. Started without, it is the server.

#[cfg(target_os = "wasi")]
mod server;

#[cfg(target_os = "wasi")]
fn main() {
    #[global_allocator]
    static ALLOCATOR: ctlstar_isolation::HugePageAllocator = ctlstar_isolation::HugePageAllocator;

    ctlstar_isolation::work_if_child();
    server::start();
}

#[cfg(not(target_os = "wasi"))]
fn main() -> Result<(), &'static str> {
    Err("this program is for browsers, and `scripts/playground` builds it")
}
