//! The determinant of a *narrow* pattern, such as a band, a tree, a cycle or a star, in any order of its lines.
//!
//! Take a symbol rᵢ for each row and cⱼ for each column, and let all symbols anticommute. Then det A is the
//! coefficient of r₀·c₀·r₁·c₁·… in the product of all 1 + aᵢⱼ·rᵢ·cⱼ (Berezin, 1966). Those factors commute, so they
//! can be multiplied in any tree. Once a product holds all entries of a line, only its terms with that line's symbol
//! count, and the line is *closed*. What is left is a minor for each set of its *open* lines.
//!
//! A pattern is narrow if some tree keeps the open lines few. Nothing is divided, so any ring will do, and a balanced
//! tree takes only a few times as long as its last product.

mod plan;
mod product;

pub use plan::NarrowPlan;
pub use product::Minor;
