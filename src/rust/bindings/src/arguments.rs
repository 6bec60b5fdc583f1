//! Reading named R lists, and writing R arrays.

use crate::failure::{Failure, Outcome};
use dense::{Matrix, View};
use extendr_api::prelude::*;

pub struct Arguments(Vec<(String, Robj)>);

fn wrong(name: &str, wanted: &str) -> Failure {
    Failure::Internal(format!("the field `{name}` is not {wanted}"))
}

impl Arguments {
    pub fn new(list: List) -> Self {
        Self(list.iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// Whether the field is there and not `NULL`.
    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_ok()
    }

    pub fn get(&self, name: &str) -> Outcome<&Robj> {
        let field = self.0.iter().find(|(key, value)| key == name && !value.is_null());
        field.map(|(_, value)| value).ok_or_else(|| wrong(name, "there"))
    }

    pub fn list(&self, name: &str) -> Outcome<Self> {
        self.get(name)?.as_list().map(Self::new).ok_or_else(|| wrong(name, "a list"))
    }

    /// A list of lists.
    pub fn lists(&self, name: &str) -> Outcome<Vec<Self>> {
        let outer = self.get(name)?.as_list().ok_or_else(|| wrong(name, "a list"))?;
        let inner = outer.values().map(|item| item.as_list().map(Self::new));
        inner.collect::<Option<_>>().ok_or_else(|| wrong(name, "a list of lists"))
    }

    pub fn text(&self, name: &str) -> Outcome<&str> {
        self.get(name)?.as_str().ok_or_else(|| wrong(name, "a string"))
    }

    pub fn flag(&self, name: &str) -> Outcome<bool> {
        self.get(name)?.as_bool().ok_or_else(|| wrong(name, "a flag"))
    }

    /// A double vector or array, without a copy.
    pub fn reals(&self, name: &str) -> Outcome<&[f64]> {
        let value = self.get(name)?;
        if value.len() == 0 {
            return Ok(&[]);
        }
        value.as_real_slice().ok_or_else(|| wrong(name, "a double vector"))
    }

    /// A copy of a double or integer vector.
    pub fn numbers(&self, name: &str) -> Outcome<Vec<f64>> {
        match self.get(name)?.as_integer_vector() {
            Some(integers) => Ok(integers.into_iter().map(f64::from).collect()),
            None => Ok(self.reals(name)?.to_vec()),
        }
    }

    pub fn number(&self, name: &str) -> Outcome<f64> {
        self.numbers(name)?.first().copied().ok_or_else(|| wrong(name, "a number"))
    }

    pub fn counts(&self, name: &str) -> Outcome<Vec<usize>> {
        Ok(self.numbers(name)?.into_iter().map(|value| value as usize).collect())
    }

    pub fn count(&self, name: &str) -> Outcome<usize> {
        Ok(self.number(name)? as usize)
    }

    /// R's positions, which start at 1, as indices that start at 0.
    pub fn indices(&self, name: &str) -> Outcome<Vec<usize>> {
        let indices = self.counts(name)?.into_iter().map(|position| position.checked_sub(1));
        indices.collect::<Option<_>>().ok_or_else(|| wrong(name, "a vector of positions"))
    }

    pub fn seed(&self) -> Outcome<u64> {
        Ok(self.number("seed")? as i64 as u64)
    }

    pub fn dim<const RANK: usize>(&self, name: &str) -> Outcome<[usize; RANK]> {
        let dim = self.get(name)?.dim().ok_or_else(|| wrong(name, "an array"))?;
        let extents: Vec<usize> = dim.iter().map(|extent| extent.0 as usize).collect();
        extents.try_into().map_err(|_| wrong(name, "an array of the right rank"))
    }

    pub fn matrix(&self, name: &str) -> Outcome<View<'_>> {
        let [rows, columns] = self.dim(name)?;
        Ok(View::from_column_major_slice(self.reals(name)?, rows, columns))
    }

    /// The slices of an array with three dimensions.
    pub fn matrices(&self, name: &str) -> Outcome<Vec<Matrix>> {
        let [rows, columns, _] = self.dim(name)?;
        let slices = self.reals(name)?.chunks_exact(rows * columns);
        Ok(slices.map(|own| View::from_column_major_slice(own, rows, columns).to_owned()).collect())
    }
}

/// Gives `values` the dimensions `dim`.
pub fn with_dim(values: impl Into<Robj>, dim: &[usize]) -> Outcome<Robj> {
    let mut array: Robj = values.into();
    let dim: Vec<i32> = dim.iter().map(|&extent| extent as i32).collect();
    array.set_attrib(dim_symbol(), dim).map_err(|error| Failure::Internal(error.to_string()))?;
    Ok(array)
}

pub fn matrix_to_r(matrix: &Matrix) -> Outcome<Robj> {
    with_dim(dense::entries(matrix).collect::<Vec<_>>(), &[matrix.nrows(), matrix.ncols()])
}

/// Indices that start at 0 as R's positions.
pub fn positions(indices: impl IntoIterator<Item = usize>) -> Vec<i32> {
    indices.into_iter().map(|index| index as i32 + 1).collect()
}
