//! Usage: `vitalfew-bindgen MODULE FOLDER`. Writes `core_bg.wasm` and its bindings, `core_bg.js`.

use std::error::Error;

use walrus::{Module, RawCustomSection};
use wasm_bindgen_cli_support::Bindgen;

const FEATURES: &str = "target_features";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("usage: vitalfew-bindgen MODULE FOLDER".into());
    };
    let mut module = Module::from_file(module)?;
    // A prebuilt `core` declares reference types. Without them, every toolchain gets the same small bindings.
    module.customs.remove_raw(FEATURES);
    module.customs.add(RawCustomSection { name: FEATURES.into(), data: vec![0] });
    Bindgen::new().input_module("core", module).out_name("core").bundler(true)?.typescript(false).generate(folder)?;
    Ok(())
}
