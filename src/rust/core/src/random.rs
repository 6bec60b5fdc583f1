//! Portable random numbers: ChaCha8, with one stream per draw.

use dense::Matrix;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub type Generator = rand_chacha::ChaCha8Rng;

/// Stream `index` of `seed`. Streams are independent, so draws do not depend on who makes them.
pub fn stream(seed: u64, index: u64) -> Generator {
    let mut generator = Generator::seed_from_u64(seed);
    generator.set_stream(index);
    generator
}

pub fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

pub fn normal_matrix(generator: &mut Generator, rows: usize, columns: usize) -> Matrix {
    Matrix::from_fn(rows, columns, |_, _| normal(generator))
}

/// A draw from the uniform distribution on the orthogonal matrices.
pub fn orthogonal_matrix(generator: &mut Generator, order: usize) -> Matrix {
    let (q, r) = dense::thin_qr(normal_matrix(generator, order, order).as_ref());
    Matrix::from_fn(order, order, |i, j| q[(i, j)] * r[(j, j)].signum())
}
