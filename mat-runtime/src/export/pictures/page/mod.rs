//! A file as one HTML page.
