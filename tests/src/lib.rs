//! What the cross-crate tests and the examples share.
