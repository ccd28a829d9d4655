//! Writes the JavaScript side of a module. Unlike an installed `wasm-bindgen`, this always has the
//! version that the module was built with.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, module, folder] = &arguments[..] else { return Err("usage: MODULE FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindgen.input_path(module).web(true)?.remove_name_section(true).generate(folder)?)
}
