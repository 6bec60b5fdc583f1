//! Summaries of one result, such as one response at one horizon, over all draws and solutions.

mod bands;
mod cell;
mod clusters;
mod confidence;
mod density;
mod hpd;
mod interval;
mod projection;
mod robust;
mod union;

pub use bands::{Band, solution_bands};
pub use cell::{Cell, Draws, SetKind, summarise};
pub use clusters::cluster_labels;
pub use confidence::{bias_scores, common_tail, confidence_intervals, least_tails};
pub use hpd::hpd_regions;
pub use interval::Interval;
pub use projection::{Labelled, fixed_projection, switching_projection};
pub use robust::{mean_range, probability_range, shortest_interval};
pub use union::short_union;
