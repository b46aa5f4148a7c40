//! S-expressions in the convention of sexplib.
