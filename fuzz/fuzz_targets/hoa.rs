//! Reading HOA. The seeds are all that sets this target apart from `aiger`, since the reader tells the formats itself.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| ctlstar_fuzz::read_machine(file));
