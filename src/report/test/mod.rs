//! The reports of `test`.

pub(crate) mod machine_readable;
pub(crate) mod text;
pub(super) mod wording;
