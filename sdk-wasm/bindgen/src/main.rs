//! Usage: `vitalfew-bindgen MODULE FOLDER`. Writes `core_bg.wasm` and its bindings, `core_bg.js`.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("usage: vitalfew-bindgen MODULE FOLDER".into());
    };
    Bindgen::new().input_path(module).out_name("core").bundler(true)?.typescript(false).generate(folder)?;
    Ok(())
}
