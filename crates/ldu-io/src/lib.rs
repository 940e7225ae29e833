//! Matrix file formats for ldu.
