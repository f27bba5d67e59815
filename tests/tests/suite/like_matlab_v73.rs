//! Version 7.3 files have the groups and attributes that MATLAB gives them.
