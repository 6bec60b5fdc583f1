//! The lines, extreme rays and faces of a cone, by the double description method (Motzkin and
//! others, 1953, with the combinatorial test of adjacency in Fukuda and Prodon, 1996).

use crate::orthonormal::{Orthonormal, dot, normalise};
use dense::add_scaled;

/// A unit ray this near to a wall lies on it.
const ON_WALL: f64 = 1e-11;
const MOST_RAYS: usize = 6000;
const WORDS: usize = 8;

/// A set of the walls that have cut the cone so far.
#[derive(Clone, Copy, Default)]
struct Walls([u64; WORDS]);

impl Walls {
    fn with(mut self, wall: usize) -> Self {
        self.0[wall / 64] |= 1 << (wall % 64);
        self
    }

    fn has(&self, wall: usize) -> bool {
        self.0[wall / 64] >> (wall % 64) & 1 == 1
    }

    fn common(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    fn includes(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| other & !own == 0)
    }

    fn count(&self) -> usize {
        self.0.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }
}

/// The cone holds every combination of `lines` and of `rays`, the latter with positive weights.
pub struct Generators {
    pub lines: Vec<Vec<f64>>,
    pub rays: Vec<Vec<f64>>,
    /// The walls that each ray lies on.
    touched: Vec<Walls>,
    walls: Vec<Vec<f64>>,
    dimension: usize,
}

impl Generators {
    /// For the cone with these unit inward normals; `None` if it has too many rays.
    pub fn new(dimension: usize, normals: impl Iterator<Item = Vec<f64>>) -> Option<Self> {
        let lines = Orthonormal::new(dimension).complement().iter().map(<[f64]>::to_vec).collect();
        let mut cone =
            Self { lines, rays: Vec::new(), touched: Vec::new(), walls: Vec::new(), dimension };
        for normal in normals {
            (cone.rays.len() <= MOST_RAYS && cone.walls.len() < 64 * WORDS).then_some(())?;
            if cone.halve_line(&normal) || cone.cut_rays(&normal)? {
                cone.walls.push(normal);
            }
        }
        Some(cone)
    }

    /// If the wall crosses a line, half of that line becomes a ray.
    fn halve_line(&mut self, normal: &[f64]) -> bool {
        let heights = self.lines.iter().map(|line| dot(normal, line)).enumerate();
        let steepest = heights.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let Some((place, height)) = steepest.filter(|(_, height)| height.abs() > ON_WALL) else {
            return false;
        };
        let mut line = self.lines.swap_remove(place);
        for other in self.lines.iter_mut().chain(&mut self.rays) {
            let step = -dot(normal, other) / height;
            add_scaled(other, step, &line);
            normalise(other);
        }
        let wall = self.walls.len();
        self.touched.iter_mut().for_each(|walls| *walls = walls.with(wall));
        line.iter_mut().for_each(|x| *x *= height.signum());
        self.rays.push(line);
        self.touched.push((0..wall).fold(Walls::default(), Walls::with));
        true
    }

    /// Whether the wall cuts off any ray.
    fn cut_rays(&mut self, normal: &[f64]) -> Option<bool> {
        let heights: Vec<f64> = self.rays.iter().map(|ray| dot(normal, ray)).collect();
        let (wall, all) = (self.walls.len(), 0..self.rays.len());
        let below: Vec<usize> = all.clone().filter(|&ray| heights[ray] < -ON_WALL).collect();
        let (mut rays, mut touched) = (Vec::new(), Vec::new());
        for kept in all.clone().filter(|&ray| heights[ray] > ON_WALL) {
            for &lost in &below {
                let Some(common) = self.edge(kept, lost) else { continue };
                let mut ray: Vec<f64> = self.rays[lost].iter().map(|x| x * heights[kept]).collect();
                add_scaled(&mut ray, -heights[lost], &self.rays[kept]);
                normalise(&mut ray);
                rays.push(ray);
                touched.push(common.with(wall));
            }
            (rays.len() <= MOST_RAYS).then_some(())?;
        }
        if below.is_empty() {
            return Some(false);
        }
        for kept in all.filter(|&ray| heights[ray] >= -ON_WALL) {
            let walls = self.touched[kept];
            rays.push(std::mem::take(&mut self.rays[kept]));
            touched.push(if heights[kept] <= ON_WALL { walls.with(wall) } else { walls });
        }
        (self.rays, self.touched) = (rays, touched);
        Some(true)
    }

    /// The walls that two rays share, if these hold no third ray.
    fn edge(&self, first: usize, second: usize) -> Option<Walls> {
        let common = self.touched[first].common(&self.touched[second]);
        let third = |(ray, walls): (usize, &Walls)| {
            walls.includes(&common) && ray != first && ray != second
        };
        let enough = common.count() + self.lines.len() + 2 >= self.dimension;
        (enough && !self.touched.iter().enumerate().any(third)).then_some(common)
    }

    /// The pairs of rays that span a face of their own.
    pub fn edges(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        let pairs = (0..self.rays.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let adjacent = pairs.filter(|&(a, b)| self.edge(a, b).is_some());
        adjacent.map(|(a, b)| (&self.rays[a][..], &self.rays[b][..]))
    }

    /// The span of every face but the origin, some perhaps twice; `None` if there are over `most`.
    pub fn faces(&self, most: usize) -> Option<Vec<Orthonormal>> {
        let mut faces = Vec::new();
        let mut waiting = vec![(Orthonormal::new(self.dimension), self.touched.clone(), 0)];
        while let Some((normals, rays, first)) = waiting.pop() {
            for (wall, normal) in self.walls.iter().enumerate().skip(first) {
                let on_wall: Vec<Walls> =
                    rays.iter().copied().filter(|own| own.has(wall)).collect();
                let mut more = normals.clone();
                if on_wall.len() + self.lines.len() > 0
                    && more.push(normal).is_some()
                    && more.count() < self.dimension
                {
                    waiting.push((more, on_wall, wall + 1));
                }
            }
            faces.push(normals.complement());
            (faces.len() + waiting.len() <= most).then_some(())?;
        }
        Some(faces)
    }
}
