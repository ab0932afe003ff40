namespace Dta.Core

/// Prices of the three limits in steps per vehicle, each at step * cells + cell. They are never negative, and zero on
/// red and wherever a cell has no such limit.
type Prices = { Outflow: float[]; Inflow: float[]; Storage: float[] }
