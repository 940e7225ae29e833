//! Multimodular and p-adic algorithms for integer matrices; an internal part of ldu.
