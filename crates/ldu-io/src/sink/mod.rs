//! Where every parser puts what it finds, and the item that comes of it.

mod entries;
mod item;
mod shape;
mod value;

pub(crate) use entries::Sink;
pub use item::Item;
pub(crate) use shape::{Declared, Grid, Order, Shape};
pub(crate) use value::Value;
