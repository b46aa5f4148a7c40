//! Terms to transcripts.
