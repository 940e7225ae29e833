//! `ldu._native`, the native half of the Python package.
//!
//! It moves numbers in and out and keeps long calls interruptible. The Python half, under
//! `python/ldu`, knows the array libraries and is the public face; `_native.pyi` there describes
//! this module.

mod batch;
mod entrywise;
mod factored_matrix;
mod failure;
mod fraction;
mod input;
mod integer;
mod meter;
mod operation;
mod output;
mod read;
mod reshape;
mod settings;
mod small_list;
mod stack;
mod stats;
mod supervise;
mod tiny_array;
mod verify;
mod write;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<factored_matrix::FactoredMatrix>()?;
    module.add_class::<settings::Settings>()?;
    module.add_class::<stack::Stack>()?;
    module.add_class::<stats::Stats>()?;
    module.add_function(wrap_pyfunction!(input::dense, module)?)?;
    module.add_function(wrap_pyfunction!(input::sparse, module)?)?;
    module.add_function(wrap_pyfunction!(meter::require_memory, module)?)?;
    module.add_function(wrap_pyfunction!(operation::apply, module)?)?;
    module.add_function(wrap_pyfunction!(tiny_array::apply_tiny_array, module)?)?;
    module.add_function(wrap_pyfunction!(read::read, module)?)?;
    module.add_function(wrap_pyfunction!(entrywise::add, module)?)?;
    module.add_function(wrap_pyfunction!(reshape::block, module)?)?;
    module.add_function(wrap_pyfunction!(reshape::trace, module)?)?;
    module.add_function(wrap_pyfunction!(reshape::identity, module)?)?;
    module.add_function(wrap_pyfunction!(entrywise::numerator, module)?)?;
    module.add_function(wrap_pyfunction!(entrywise::denominator, module)?)?;
    module.add_function(wrap_pyfunction!(entrywise::scale, module)?)?;
    module.add_function(wrap_pyfunction!(reshape::submatrix, module)?)?;
    module.add_function(wrap_pyfunction!(reshape::transpose, module)?)?;
    module.add_function(wrap_pyfunction!(small_list::apply_small_list, module)?)?;
    module.add_function(wrap_pyfunction!(write::write_file, module)?)?;
    module.add_function(wrap_pyfunction!(write::write_pieces, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify_file, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify_parts, module)?)
}
