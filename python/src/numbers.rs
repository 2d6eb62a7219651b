//! Exact numbers of any size, as Python's `int` and `Fraction`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use ternsat::{BigInt, BigUint, Weight};

pub(crate) struct Integer(pub(crate) BigUint);

pub(crate) struct Fraction(pub(crate) Weight);

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &self.0.to_bytes_le()), "little"))
    }
}

impl<'py> IntoPyObject<'py> for Fraction {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (numerator, denominator) = self.0.fraction();
        let magnitude = Integer(numerator.magnitude().clone()).into_pyobject(py)?;
        let signed = if numerator < BigInt::ZERO { magnitude.neg()? } else { magnitude };
        py.import("fractions")?.call_method1("Fraction", (signed, Integer(denominator)))
    }
}
