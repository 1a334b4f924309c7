package survey

import (
	"context"
	"fmt"

	"neurofit/lib/dic"
)

// Verdict says in a few words whether a population fires like its train.
type Verdict string

// The verdicts.
const (
	Matches      Verdict = "matches"
	Differs      Verdict = "does not match"
	Irregular    Verdict = "too irregular to match"
	TooShort     Verdict = "too short to judge"
	Unchecked    Verdict = "not checked"
	NoPopulation Verdict = "no population"
)

// Verdict judges the cell by its comparison.
func (c *Cell) Verdict() Verdict {
	switch {
	case c.Population == nil:
		return NoPopulation
	case c.Comparison == nil:
		return Unchecked
	case c.Comparison.TooFew:
		return TooShort
	case c.Comparison.Irregular:
		return Irregular
	case c.Comparison.Warning() != "":
		return Differs
	}
	return Matches
}

// otherFamily names, for each built-in family, the one to try next.
var otherFamily = map[string]string{"stg": "da", "da": "stg"}

// tryOtherFamily sets Better if the cell's own family failed it, and a few neurons of the other one match.
func (c *Cell) tryOtherFamily(ctx context.Context, own string, s dic.Settings) error {
	const trialSize = 32
	if verdict := c.Verdict(); verdict != Differs && verdict != NoPopulation {
		return nil
	}
	model, err := dic.Pretrained(otherFamily[own])
	if err != nil {
		return err
	}
	s.Size = trialSize
	p, err := model.Populate(ctx, c.Train, s)
	if err != nil {
		return ctx.Err() // Otherwise the train is of no use to this family either.
	}
	comparison, err := p.Check(ctx, s.Workers)
	if trial := (Cell{Population: p, Comparison: &comparison}); err == nil && trial.Verdict() == Matches {
		c.Better = otherFamily[own]
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s is matched by the %s model; try that", c.subject(), c.Better))
	}
	return err
}
