//! Level 5 files and their objects have the bytes that MATLAB gives them.
