// Package mortality holds life tables and laws of mortality, and the actuarial functions
// that follow from them.
//
// A [Table] gives yearly rates of death by issue age and completed policy years. It comes from
// a law, such as [SULT] or [Makeham], or from rates, by [FromRates] or [FromSelectRates].
// [Table.Life] places one person in it at any real age; the [Life] gives survival, the force of
// mortality, the expectation of life, and the values of insurances and annuities.
//
// Ages and times are in years. Rates are fractions: 0.05 is 5%. Every value in the package is
// immutable and safe for concurrent use.
package mortality
