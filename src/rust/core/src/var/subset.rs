//! The Gibbs sampler for a VAR with zero coefficients, whose equations are seemingly unrelated
//! regressions (Zellner, 1971, section 8.5). A prior is taken conditional on the zeros.

use super::block::{Block, add_scaled, factor_of, outer_square, scaled};
use super::prior::{InverseWishart, log_flat_prior};
use super::proxy_law::ProxyLaw;
use super::source::SET_UP_STREAMS;
use super::{Design, Draw, Prior, ReducedForm, Source};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix, stream};
use dense::Matrix;
use std::ops::Range;

/// The length of the run that locates the mean of the covariance, on which proxies are centred.
const PILOT_SWEEPS: usize = 2000;

/// The unknowns are deviations from least squares on each equation's orthonormal regressors.
struct Chain {
    block: Block,
    free: Vec<Vec<usize>>,
    least_squares: Matrix,
    /// For each equation, the triangle that makes its regressors orthonormal.
    triangles: Vec<Matrix>,
    /// The equation of each unknown.
    equations: Vec<usize>,
    /// The orthonormal regressors times themselves, and times the least-squares residuals.
    gram: Matrix,
    scores: Matrix,
    conditional: InverseWishart,
    coefficients: Matrix,
    factor: Matrix,
    generator: Generator,
}

impl Chain {
    fn new(design: &Design, prior: &Prior, generator: Generator) -> Result<Self> {
        let (block, free) =
            (prior.update(design).remove(0), design.free.clone().unwrap_or_default());
        let least_squares = block.regress_on(&free)?;
        let (x, count) = (block.x(), free.iter().map(Vec::len).sum());
        let (mut bases, mut triangles, mut equations) =
            (Matrix::zeros(x.nrows(), count), vec![], vec![]);
        for (equation, kept) in free.iter().enumerate() {
            let own = Matrix::from_fn(x.nrows(), kept.len(), |t, j| x[(t, kept[j])]);
            let (basis, triangle) = dense::thin_qr(own.as_ref());
            bases.subcols_mut(equations.len(), kept.len()).copy_from(&basis);
            equations.extend(kept.iter().map(|_| equation));
            triangles.push(triangle);
        }
        Ok(Self {
            gram: outer_square(bases.transpose()),
            scores: dense::product(bases.transpose(), block.residuals(&least_squares).as_ref()),
            conditional: InverseWishart::new(free.len(), block.count)?,
            factor: factor_of(
                &scaled(&block.cross_product(&least_squares), block.count.recip()),
                0,
            )?,
            coefficients: least_squares.clone(),
            least_squares,
            block,
            free,
            triangles,
            equations,
            generator,
        })
    }

    fn sweep(&mut self) -> Result<()> {
        let (n, equations) = (self.free.len(), &self.equations);
        let whitener = dense::solve_lower(self.factor.as_ref(), Matrix::identity(n, n).as_ref());
        let (weight, count) = (outer_square(whitener.transpose()), equations.len());
        let precision = Matrix::from_fn(count, count, |a, b| {
            weight[(equations[a], equations[b])] * self.gram[(a, b)]
        });
        let score = Matrix::from_fn(count, 1, |a, _| {
            (0..n).map(|j| weight[(equations[a], j)] * self.scores[(a, j)]).sum::<f64>()
        });
        let root =
            dense::cholesky(precision.as_ref()).ok_or(Error::NotPositiveDefinite { regime: 0 })?;
        let mut whitened = dense::solve_lower(root.as_ref(), score.as_ref());
        add_scaled(&mut whitened, &normal_matrix(&mut self.generator, count, 1), 1.0);
        let deviations = dense::solve_upper(root.transpose(), whitened.as_ref());
        let mut start = 0;
        for (i, (kept, triangle)) in self.free.iter().zip(&self.triangles).enumerate() {
            let step = dense::solve_upper(triangle.as_ref(), deviations.subrows(start, kept.len()));
            for (place, &j) in kept.iter().enumerate() {
                self.coefficients[(i, j)] = self.least_squares[(i, j)] + step[(place, 0)];
            }
            start += kept.len();
        }
        let scale = factor_of(&self.block.cross_product(&self.coefficients), 0)?;
        self.factor = self.conditional.draw(scale, &mut self.generator).0;
        Ok(())
    }

    fn advance(&mut self, sweeps: usize, monitor: &Monitor) -> Result<()> {
        (0..sweeps).try_for_each(|_| monitor.check().and_then(|()| self.sweep()))
    }
}

pub struct SubsetGibbs {
    chain: Chain,
    proxies: Option<ProxyLaw>,
    lags: usize,
    seed: u64,
    /// The number of the draw that the next sweep makes.
    next: usize,
}

impl SubsetGibbs {
    /// The design must be restricted, and have one regime.
    pub fn new(
        design: &Design,
        prior: &Prior,
        burn: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let start = |index: u64| {
            let mut chain = Chain::new(design, prior, stream(seed, SET_UP_STREAMS + index))?;
            chain.advance(burn, monitor).map(|()| chain)
        };
        let mean = || {
            let (mut pilot, n) = (start(1)?, design.variables());
            let mut sum = Matrix::zeros(n, n);
            for _ in 0..PILOT_SWEEPS {
                pilot.advance(1, monitor)?;
                add_scaled(&mut sum, &outer_square(pilot.factor.as_ref()), 1.0);
            }
            Ok(vec![scaled(&sum, (PILOT_SWEEPS as f64).recip())])
        };
        let proxies = ProxyLaw::new(design, &design.regimes, mean, monitor)?;
        Ok(Self { chain: start(0)?, proxies, lags: design.lags, seed, next: 0 })
    }
}

impl Source for SubsetGibbs {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        let draw = |number: usize| {
            self.chain.advance(number + 1 - self.next, monitor)?;
            self.next = number + 1;
            let Chain { block, coefficients, factor, .. } = &self.chain;
            let mut form = ReducedForm {
                sigma: vec![outer_square(factor.as_ref())],
                coefficients: vec![coefficients.clone()],
                lags: self.lags,
                proxy_cov: Matrix::zeros(0, factor.nrows()),
            };
            let mut log_density =
                block.log_likelihood(coefficients, factor) + log_flat_prior(factor);
            if let Some(law) = &self.proxies {
                let (drawn, density) = law.draw(&form.sigma, &mut stream(self.seed, number as u64));
                (form.proxy_cov, log_density) = (drawn, log_density + density);
            }
            Ok(Some(Draw { form, log_density }))
        };
        numbers.map(draw).collect()
    }
}
