//! Lays a minified function out for reading.

use oxc_allocator::Allocator;
use oxc_codegen::{Codegen, CodegenOptions, IndentChar};
use oxc_parser::Parser;
use oxc_span::SourceType;

use super::guard;
use super::lines::Lines;
use crate::report::Excerpt;

/// A longer function is shown as it is.
const MAX_FUNCTION_BYTES: usize = 20_000;
/// What makes a whole program of a declaration, an expression, a method and a property's function.
const WRAPPINGS: [(&str, &str); 4] = [("", ""), ("(", ")"), ("class _ extends _ {", "}"), ("function ", "")];

/// The formatted lines around the byte `offset` of `function`.
pub fn excerpt(function: &str, offset: usize) -> Option<Excerpt> {
    let before = function.get(..offset).filter(|_| function.len() <= MAX_FUNCTION_BYTES)?;
    guard::on_deep_stack(|| {
        WRAPPINGS.iter().find_map(|(opening, closing)| {
            format(&format!("{opening}{function}{closing}"), &format!("{opening}{before}"))
        })
    })
}

fn format(code: &str, before_error: &str) -> Option<Excerpt> {
    let allocator = Allocator::default();
    let parsed = Parser::new(&allocator, code, SourceType::unambiguous()).parse();
    if parsed.panicked || !parsed.diagnostics.is_empty() {
        return None;
    }
    let options = CodegenOptions {
        source_map_path: Some("function.js".into()),
        indent_char: IndentChar::Space,
        indent_width: 2,
        ..CodegenOptions::default()
    };
    let printed = Codegen::new().with_options(options).build(&parsed.program);
    let last_line = before_error.rsplit('\n').next().unwrap_or("");
    let error = (before_error.matches('\n').count() as u32, last_line.encode_utf16().count() as u32);
    let map = printed.map?;
    let token = map
        .get_tokens()
        .filter(|it| (it.get_src_line(), it.get_src_col()) <= error)
        .max_by_key(|it| (it.get_src_line(), it.get_src_col()))?;
    let text = printed.code.trim_end();
    Lines::new(text).excerpt(text, token.get_dst_line(), token.get_dst_col())
}
