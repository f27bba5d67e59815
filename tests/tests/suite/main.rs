//! The integration tests, as one binary.

#[cfg(feature = "cli")]
mod advice;
mod appending_in_place;
mod arbitrary;
#[cfg(feature = "integrations")]
mod array_crates;
#[cfg(feature = "integrations")]
mod arrow;
mod built;
#[cfg(feature = "v73")]
mod changing_files;
#[cfg(feature = "cli")]
mod classes;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod cli_convert;
#[cfg(feature = "cli")]
mod cli_diff;
#[cfg(feature = "cli")]
mod cli_edit;
#[cfg(feature = "cli")]
mod cli_explain;
#[cfg(feature = "cli")]
mod cli_show;
#[cfg(feature = "cli")]
mod cli_support;
#[cfg(feature = "cli")]
mod command_functions;
mod compression;
mod corpus_views;
mod damage;
mod damage_bytes;
mod damage_findings;
mod described;
mod described_inputs;
mod described_values;
mod differential;
#[cfg(all(unix, feature = "cli"))]
mod docs;
mod editor;
mod edits;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod export_rows;
#[cfg(feature = "cli")]
mod faults;
#[cfg(feature = "cli")]
mod figure_kinds;
#[cfg(feature = "cli")]
mod figure_look;
#[cfg(feature = "cli")]
mod figure_model;
#[cfg(feature = "cli")]
mod figure_parts;
#[cfg(feature = "cli")]
mod figure_signals;
#[cfg(feature = "cli")]
mod figure_solids;
#[cfg(feature = "cli")]
mod figure_text;
#[cfg(unix)]
mod fork;
mod framing;
#[cfg(feature = "v73")]
mod growing;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "integrations")]
mod jiff_times;
mod layers;
mod level4_files;
mod level5_files;
mod like_matlab;
mod like_matlab_objects;
#[cfg(feature = "v73")]
mod like_matlab_v73;
mod limits;
mod model;
mod mutation;
mod objects;
mod options;
mod other_writers;
#[cfg(feature = "integrations")]
mod own_types;
#[cfg(feature = "cli")]
mod page;
#[cfg(feature = "cli")]
mod plain;
#[cfg(feature = "cli")]
mod platforms;
#[cfg(feature = "cli")]
mod plot_figure_contents;
#[cfg(feature = "cli")]
mod plot_figure_omissions;
#[cfg(feature = "cli")]
mod plot_figures;
#[cfg(feature = "cli")]
mod plots;
#[cfg(feature = "cli")]
mod pyfmi;
mod reading_less;
#[cfg(feature = "cli")]
mod reference_pictures;
mod released;
mod round_trip;
#[cfg(feature = "cli")]
mod signal_exports;
#[cfg(feature = "cli")]
mod signal_pieces;
#[cfg(feature = "cli")]
mod signal_streams;
#[cfg(feature = "cli")]
mod signals;
mod slices;
#[cfg(feature = "cli")]
mod text_encodings;
#[cfg(feature = "v73")]
mod v73;
#[cfg(feature = "v73")]
mod v73_damage;
mod values;
#[cfg(feature = "cli")]
mod viewer_bytes;
#[cfg(feature = "cli")]
mod viewer_plots;
#[cfg(feature = "cli")]
mod viewer_search;
#[cfg(feature = "cli")]
mod viewer_values;
#[cfg(feature = "cli")]
mod viewing;
mod views;
mod views_round_trip;
#[cfg(all(windows, feature = "cli"))]
mod windows;
mod writes;
