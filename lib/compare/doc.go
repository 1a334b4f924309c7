// Package compare fits every method to one cell, scores the forecasts on
// recordings that no fit saw, and says which model to trust.
//
// Make a [Problem] with [NewProblem] or [SplitSteps], and give it to [Run].
// Each method and seed is one [Trial]. A [Result] gathers the trials in a [Row]
// per method, gives the verdict, and draws itself as figures or as a page.
package compare
