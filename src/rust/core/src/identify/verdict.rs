//! The answer to "is my SVAR identified?".

use super::ab::AbSystem;
use super::bounds::{block_bounds, bounds_by_shock};
use super::labelling::{Candidate, Labeller};
use super::outline::Outline;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::restrict::{Changes, Quantity, Restriction, Scheme, Term, Value};

#[derive(Debug, Clone)]
pub struct BlockSummary {
    pub shocks: Vec<usize>,
    /// Whether a constant or a link to another shock fixes a sign.
    pub anchored: bool,
    pub bound: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Verdict {
    /// The most values that each shock can take: infinite on a continuum.
    pub shock_bounds: Vec<f64>,
    /// The same for the shocks of interest together.
    pub max_solutions: f64,
    pub rank: usize,
    pub full_rank: usize,
    pub overidentifying: usize,
    pub redundant: Vec<usize>,
    /// For each shock, the further restrictions that one way to identify all shocks puts on it.
    pub lacking: Vec<usize>,
    /// Whether isolated roots stand beside the continuum.
    pub mixed: bool,
    pub blocks: Vec<BlockSummary>,
}

/// Labellings are counted one by one up to this many, and bounded by a product beyond.
const COUNTED_LABELLINGS: f64 = 50_000.0;

impl Verdict {
    pub fn new(scheme: &Scheme, monitor: &Monitor) -> Result<Self> {
        match &scheme.changes {
            Changes::Structure => Ok(Self::of_equalities(scheme, &Outline::new(scheme, monitor)?)),
            Changes::Distribution { proxies } => Self::of_labellings(scheme, proxies.len()),
        }
    }

    fn of_equalities(scheme: &Scheme, outline: &Outline) -> Self {
        let (n, moving) = (scheme.variables, outline.moving_shocks());
        let bounds = block_bounds(scheme, outline);
        let (mut shock_bounds, mut max_solutions) = (vec![f64::INFINITY; n], f64::INFINITY);
        match &scheme.ab {
            Some(_) if !moving.is_empty() => {}
            // An over-identified model has at most the roots of an exactly identified part of it.
            Some(pattern) => {
                max_solutions = AbSystem::around(pattern, &outline.square_pattern(pattern)).bound();
                shock_bounds.fill(max_solutions);
            }
            None => (shock_bounds, max_solutions) = bounds_by_shock(scheme, outline),
        }
        moving.iter().for_each(|&shock| shock_bounds[shock] = f64::INFINITY);
        if scheme.selected.iter().any(|shock| moving.contains(shock)) {
            max_solutions = f64::INFINITY;
        }
        let summary = |(block, &bound): (&super::Block, &f64)| BlockSummary {
            shocks: (0..n)
                .filter(|&shock| block.columns.iter().any(|c| c.shock == shock))
                .collect(),
            anchored: block.groups.iter().any(|group| group.1),
            bound,
        };
        Self {
            shock_bounds,
            max_solutions,
            rank: outline.rank,
            full_rank: outline.full_rank,
            overidentifying: outline.overidentifying,
            redundant: outline.redundant.clone(),
            lacking: (0..n)
                .map(|shock| outline.lacking.iter().filter(|c| c.shock == shock).count())
                .collect(),
            mixed: outline.mixed,
            blocks: outline.blocks.iter().zip(&bounds).map(summary).collect(),
        }
    }

    /// Each ranking of the candidates, by variance or by a proxy, bounds the labellings through
    /// the restrictions that speak of that ranking alone.
    fn of_labellings(scheme: &Scheme, proxies: usize) -> Result<Self> {
        scheme.check()?;
        let n = scheme.variables;
        let by_proxy = (0..proxies).map(Ranking::Proxy);
        let regimes =
            scheme.restrictions.iter().flat_map(Restriction::terms).map(|term| term.atom.regime);
        let rankings = by_proxy.chain((1..=regimes.fold(1, usize::max)).map(Ranking::Variance));
        let count = |selected: &[usize], ranking: Ranking| {
            let labeller =
                Labeller::new(scheme, selected, |restriction| speaks_only_of(restriction, ranking));
            let value_of = |_: &Term, candidate: Candidate| Value {
                value: candidate.number as f64 + 1.0,
                size: 1.0,
            };
            let mut removed = vec![0; scheme.restrictions.len()];
            let domains = labeller.domains(n, &|_, _| vec![1.0], &value_of, &mut removed);
            match labeller.labellings(&domains, n, &value_of, (COUNTED_LABELLINGS, removed)) {
                Ok(all) if all.found.is_empty() => {
                    let ranks = scheme
                        .restrictions
                        .iter()
                        .enumerate()
                        .filter(|(_, r)| speaks_only_of(r, ranking));
                    Err(Error::Contradictory {
                        restrictions: ranks.map(|(index, _)| index).collect(),
                    })
                }
                Ok(all) => Ok(all.found.len() as f64),
                Err(_) => Ok(labeller.bound(&domains, n)),
            }
        };
        let least = |selected: &[usize]| {
            rankings
                .clone()
                .try_fold(f64::INFINITY, |least, ranking| Ok(least.min(count(selected, ranking)?)))
        };
        let shock_bounds = (0..n).map(|shock| least(&[shock])).collect::<Result<Vec<f64>>>()?;
        let product: f64 = scheme.selected.iter().map(|&shock| shock_bounds[shock]).product();
        let max_solutions = least(&scheme.selected)?.min(product);
        Ok(Self { shock_bounds, max_solutions, lacking: vec![0; n], ..Self::default() })
    }
}

/// An order of the candidates: by their correlation with a proxy, or their variance in a regime.
#[derive(Clone, Copy)]
enum Ranking {
    Proxy(usize),
    Variance(usize),
}

/// A comparison of two variance ratios is one of their ranks.
fn speaks_only_of(restriction: &Restriction, ranking: Ranking) -> bool {
    let all = |quantity| restriction.terms().all(|term| term.atom.quantity == quantity);
    let linear = &restriction.numerator;
    let difference = matches!(linear.terms[..], [a, b] if a.weight == -b.weight)
        && linear.constant == 0.0
        && linear.absolutes.is_empty()
        && restriction.denominator.is_none();
    match ranking {
        Ranking::Proxy(proxy) => all(Quantity::ProxyRank { proxy }),
        Ranking::Variance(regime) => {
            restriction.terms().all(|term| term.atom.regime.max(1) == regime)
                && (all(Quantity::VarianceRank) || all(Quantity::VarianceRatio) && difference)
        }
    }
}
