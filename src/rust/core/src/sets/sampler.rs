//! One rotation for each draw of the reduced form, under either prior.

use super::continuum::{Continuum, Regions};
use super::joint::{Episode, volume_element};
use super::uniform::Outcome;
use crate::error::{Error, Obstacle, Result};
use crate::monitor::Monitor;
use crate::random::Generator;
use crate::restrict::{Quantity, Reach, Restriction};
use crate::var::ReducedForm;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RotationPrior {
    /// Uniform on each draw's set (Giacomini and Kitagawa, 2021).
    Conditional,
    /// Uniform before the restrictions, so that a draw counts by the volume of its set.
    Joint,
}

pub struct Sampler {
    pub continuum: Continuum,
    prior: RotationPrior,
    episodes: Vec<Episode>,
    reach: Reach,
}

impl Sampler {
    pub fn new(mut continuum: Continuum, prior: RotationPrior) -> Result<Self> {
        let scheme = &continuum.scheme;
        if continuum.unrestricted_shock().is_some() {
            return Err(Error::NotIdentified);
        }
        if continuum.mixed {
            return Err(Error::Unsupported(Obstacle::MixedComponents));
        }
        let equalities = scheme.restrictions.iter().filter(|own| own.is_equation());
        let on_proxy = (equalities.flat_map(Restriction::terms))
            .any(|term| matches!(term.atom.quantity, Quantity::Proxy { .. }));
        let is_joint = prior == RotationPrior::Joint;
        if is_joint && (on_proxy || (scheme.regimes > 1 && !continuum.independent.is_empty())) {
            return Err(Error::Unsupported(Obstacle::NoVolumeElement));
        }
        let (episodes, reach) = (Episode::all(&scheme.restrictions), scheme.reach());
        continuum.keeps_equalities = is_joint;
        Ok(Self { continuum, prior, episodes, reach })
    }

    /// The outcome's `volume` is the draw's importance weight: 1 under the conditional prior.
    pub fn draw(
        &self,
        form: &ReducedForm,
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<(Outcome, Regions)> {
        let scheme = &self.continuum.scheme;
        let basis = scheme.basis(form, &self.reach)?;
        let mut set = self.continuum.regions(form, &basis, monitor)?;
        let is_joint = self.prior == RotationPrior::Joint;
        if is_joint && set.regions.iter().any(|region| region.is_flattened) {
            return Err(Error::Unsupported(Obstacle::HiddenEquality));
        }
        let mut outcome = match is_joint {
            true => set.draw_with_volume(generator, monitor)?,
            false => set.draw(generator, monitor)?,
        };
        if let Outcome::Drawn { rotation, volume, .. } = &mut outcome {
            if !is_joint {
                *volume = 1.0;
            } else if *volume > 0.0 {
                *volume *= volume_element(&self.continuum, &basis, rotation);
                for episode in &self.episodes {
                    *volume *= episode.weight(scheme, &basis, rotation, generator);
                }
            }
        }
        Ok((outcome, set))
    }
}
