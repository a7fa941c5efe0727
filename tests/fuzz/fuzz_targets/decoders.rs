#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vitalfew::decode_in_every_format(bytes));
