//! The concrete syntax of both languages.
