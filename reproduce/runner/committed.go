package runner

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// comparisonFile sets a SEED's verdicts beside the committed ones.
const comparisonFile = "comparison.csv"

// committedLedger returns the verdicts that a run is compared with: those in
// git's HEAD or, outside a repository, those on disk. The quick scale has its own.
func committedLedger(ctx context.Context, s Settings) (ledger.Ledger, error) {
	name := "figures/claims.csv"
	if s.Scale == scale.Quick {
		name = "data/claims-quick.csv"
	}
	content, err := exec.CommandContext(ctx, "git", "-C", s.Root, "show", "HEAD:./"+name).Output()
	if err != nil {
		content, err = os.ReadFile(filepath.Join(s.Root, name))
	}
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	rows, err := ledger.Read(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return rows, nil
}

// objections returns what fails a notebook whose cells all ran. The committed
// draws must keep their passes; other draws must reverse no verdict.
func (s Settings) objections(claims, committed ledger.Ledger) error {
	changed := claims.Regressions(committed)
	if s.Seed != seed.Committed {
		changed = claims.Reversals(committed)
	}
	return errors.Join(each.Of(append(claims.Faults(), changed...), errors.New)...)
}

// compare ends a run with the committed verdicts beside the new: all of them
// under another SEED, and otherwise those that changed.
func compare(s Settings, changes []ledger.Change) error {
	if len(changes) == 0 {
		return nil
	}
	table := ledger.Table{Columns: []string{"claim", "committed", "new", "change", "committed value", "new value"}}
	same, reversed := 0, 0
	for _, c := range changes {
		note := "changed"
		if c.Same() {
			note, same = "", same+1
		} else if c.Reversed() {
			note, reversed = "opposite", reversed+1
		}
		if !c.Same() || s.Seed != seed.Committed {
			table.Add(c.ID, string(cmp.Or(c.Before.Verdict, "absent")), string(cmp.Or(c.After.Verdict, "absent")), note, c.Before.Ours, c.After.Ours)
		}
	}
	if len(table.Rows) > 0 {
		const shownColumns = 4 // The values are too wide for a terminal.
		aligned := tabwriter.NewWriter(s.Log, 0, 0, 2, ' ', 0)
		for _, line := range slices.Insert(slices.Clone(table.Rows), 0, table.Columns) {
			fmt.Fprintln(aligned, strings.Join(line[:shownColumns], "\t"))
		}
		if err := aligned.Flush(); err != nil {
			return err
		}
	}
	fmt.Fprintf(s.Log, "%d of %d verdicts are as committed; %d turned into their opposite.\n", same, len(changes), reversed)
	if s.Seed == seed.Committed {
		return nil
	}
	return atomicfile.Write(filepath.Join(s.destination(), comparisonFile), table.WriteCSV)
}
