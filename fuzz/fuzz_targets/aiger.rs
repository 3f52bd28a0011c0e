//! Reading AIGER, in ASCII and in binary.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| ctlstar_fuzz::read_machine(file));
