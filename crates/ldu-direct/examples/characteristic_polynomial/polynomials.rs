use ldu_direct::Domain;
use rug::Integer;

/// The ring Z\[x\].
pub struct Polynomials;

/// Coefficients from the constant up, the last of them nonzero.
pub type Polynomial = Vec<Integer>;

pub fn polynomial(coefficients: &[i64]) -> Polynomial {
    let mut result = coefficients.iter().map(|&c| Integer::from(c)).collect();
    trim(&mut result);
    result
}

fn trim(x: &mut Polynomial) {
    while x.last().is_some_and(Integer::is_zero) {
        x.pop();
    }
}

fn convolve(
    sum: &mut Polynomial,
    x: &[Integer],
    y: &[Integer],
    step: impl Fn(&mut Integer, &Integer, &Integer),
) {
    sum.resize(sum.len().max(x.len() + y.len()), Integer::new());
    for (i, a) in x.iter().enumerate() {
        for (j, b) in y.iter().enumerate() {
            step(&mut sum[i + j], a, b);
        }
    }
    trim(sum);
}

impl Domain for Polynomials {
    type Element = Polynomial;

    fn zero(&self) -> Polynomial {
        Vec::new()
    }

    fn one(&self) -> Polynomial {
        polynomial(&[1])
    }

    fn is_zero(&self, x: &Polynomial) -> bool {
        x.is_empty()
    }

    fn multiply(&self, x: &mut Polynomial, y: &Polynomial) {
        let old = std::mem::take(x);
        self.add_product(x, &old, y);
    }

    fn add_product(&self, sum: &mut Polynomial, x: &Polynomial, y: &Polynomial) {
        convolve(sum, x, y, |c, a, b| *c += a * b);
    }

    fn sub_product(&self, sum: &mut Polynomial, x: &Polynomial, y: &Polynomial) {
        convolve(sum, x, y, |c, a, b| *c -= a * b);
    }

    fn exact_divider(&self, divisor: &Polynomial) -> impl Fn(&mut Polynomial) + Sync {
        let degree = divisor.len() - 1;
        move |x| {
            let mut rest = std::mem::take(x);
            x.resize(rest.len().saturating_sub(degree), Integer::new());
            for (i, quotient) in x.iter_mut().enumerate().rev() {
                *quotient = Integer::from(&rest[i + degree] / &divisor[degree]);
                for (j, c) in divisor.iter().enumerate() {
                    rest[i + j] -= &*quotient * c;
                }
            }
            assert!(rest.iter().all(Integer::is_zero), "inexact division");
        }
    }
}
