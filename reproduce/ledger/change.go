package ledger

import "fmt"

// Change is one claim in an earlier ledger and in a later one. A row that one
// of them lacks has no verdict.
type Change struct {
	ID            string
	Before, After Row
}

// Since pairs the rows of l with those of an earlier ledger.
func (l Ledger) Since(before Ledger) (changes []Change) {
	for _, row := range l {
		change := Change{ID: row.ID, After: row}
		if i := before.index(row.ID); i >= 0 {
			change.Before = before[i]
		}
		changes = append(changes, change)
	}
	for _, row := range before {
		if l.index(row.ID) < 0 {
			changes = append(changes, Change{ID: row.ID, Before: row})
		}
	}
	return changes
}

// Same reports whether the verdict stands.
func (c Change) Same() bool { return c.Before.Verdict == c.After.Verdict }

// Reversed reports whether the verdict turned into its opposite.
func (c Change) Reversed() bool { return c.lost() || c.turned(NotReproduced, Reproduced) }

func (c Change) lost() bool { return c.turned(Reproduced, NotReproduced) }

// turned is false where the paper's own data took the place of a stand-in, whose verdict does not bind them.
func (c Change) turned(from, to Verdict) bool {
	replaced := c.Before.Data == Simulated && c.After.Data == PaperData
	return !replaced && c.Before.Verdict == from && c.After.Verdict == to
}

func (c Change) evidence() string {
	return fmt.Sprintf("it needs %s, had %s, and now has %s", c.After.Criterion, c.Before.Ours, c.After.Ours)
}

// Regressions describes each claim that before has as reproduced and that l
// lacks or has as not reproduced. A skipped or inconclusive claim is no regression.
func (l Ledger) Regressions(before Ledger) (found []string) {
	for _, c := range l.Since(before) {
		if c.lost() {
			found = append(found, fmt.Sprintf("claim %s no longer reproduces: %s", c.ID, c.evidence()))
		} else if c.Before.Verdict == Reproduced && c.After.Verdict == "" {
			found = append(found, fmt.Sprintf("claim %s was reproduced but is no longer checked", c.ID))
		}
	}
	return found
}

// Reversals describes each claim whose verdict in l is the opposite of that in before.
func (l Ledger) Reversals(before Ledger) (found []string) {
	for _, c := range l.Since(before) {
		if c.Reversed() {
			turn := fmt.Sprintf("claim %s turned from %s to %s", c.ID, c.Before.Verdict, c.After.Verdict)
			found = append(found, turn+": "+c.evidence())
		}
	}
	return found
}
