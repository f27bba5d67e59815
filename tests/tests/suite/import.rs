//! Other formats as MAT-files.
