//! Built-in objects that are made here have the stored form of those that MATLAB makes.
