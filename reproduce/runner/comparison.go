package runner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// comparisonFile sets a SEED's verdicts beside the committed ones.
const comparisonFile = "comparison.csv"

// change is how a claim or a file differs from the committed one. The gravest comes first.
type change int

const (
	oppositeVerdict change = iota
	otherVerdict
	otherContent
	otherTime  // Only a time that was measured differs, as it always will.
	otherScale // Only the standard scale's figures are committed.
	unchanged
)

func (c change) String() string {
	return [...]string{"opposite verdict", "other verdict", "changed", "a measured time", "another scale", "same"}[c]
}

// Counts reports whether the results are no longer the same as committed.
func (c change) Counts() bool { return c <= otherContent }

type claimPair struct {
	ledger.Change
	How change
}

type filePair struct {
	Path, Label, Caption string // The path is under figures/.
	Before, After        []byte // Empty if there is no such file.
	How                  change
}

// comparison sets a run beside the committed results.
type comparison struct {
	Claims []claimPair
	Files  []filePair
	Failed []string // Notebooks that left nothing to compare.
}

func (c *comparison) addClaims(nb notebookFile, before, after ledger.Ledger) {
	values := func(r ledger.Row) [4]string { return [...]string{r.Ours, r.Interval, r.Criterion, r.Control} }
	var timed []string
	for _, it := range nb.Items {
		timed = append(timed, it.Timed...)
	}
	for _, pair := range after.Since(before) {
		isTimed := slices.Contains(timed, pair.ID)
		how := otherContent
		switch {
		case pair.Reversed():
			how = oppositeVerdict
		case !pair.Same():
			how = otherVerdict
		case values(pair.Before) == values(pair.After):
			how = unchanged
		case isTimed && pair.Before.Criterion == pair.After.Criterion:
			how = otherTime
		}
		c.Claims = append(c.Claims, claimPair{pair, how})
	}
}

func (c *comparison) addFiles(ctx context.Context, s Settings, nb notebookFile) {
	for _, it := range nb.Items {
		pair := filePair{
			Path:    nb.Name + "/" + it.File,
			Label:   nb.Name + ", " + it.Heading(),
			Caption: it.Caption,
			How:     otherContent,
		}
		pair.Before = s.committed.read(ctx, "figures/"+pair.Path)
		pair.After, _ = os.ReadFile(filepath.Join(s.destination(), "figures", pair.Path)) // It may have been skipped.
		untimed := func(table []byte) [][]string { return withoutTimes(records(table), it.Timed) }
		switch {
		case s.Scale == scale.Quick:
			pair.How = otherScale
		case bytes.Equal(pair.Before, pair.After):
			pair.How = unchanged
		case pair.IsTable() && slices.EqualFunc(untimed(pair.Before), untimed(pair.After), slices.Equal):
			pair.How = otherTime
		}
		c.Files = append(c.Files, pair)
	}
}

// IsTable tells a table from a figure.
func (f filePair) IsTable() bool { return filepath.Ext(f.Path) == ".csv" }

// records returns nothing for a table that is missing or damaged.
func records(table []byte) [][]string {
	rows, _ := csv.NewReader(bytes.NewReader(table)).ReadAll()
	return rows
}

// withoutTimes empties the columns that timed names.
func withoutTimes(rows [][]string, timed []string) [][]string {
	for _, row := range rows[min(1, len(rows)):] {
		for k, column := range rows[0] {
			if slices.Contains(timed, column) {
				row[k] = ""
			}
		}
	}
	return rows
}

// sort puts the changes first.
func (c *comparison) sort() {
	slices.SortStableFunc(c.Claims, func(a, b claimPair) int { return cmp.Compare(a.How, b.How) })
	slices.SortStableFunc(c.Files, func(a, b filePair) int { return cmp.Compare(a.How, b.How) })
}

func (c comparison) count(how ...change) (claims, files int) {
	return len(each.Where(c.Claims, func(p claimPair) bool { return slices.Contains(how, p.How) })),
		len(each.Where(c.Files, func(p filePair) bool { return slices.Contains(how, p.How) }))
}

// Conclusion is the sentence with which a run ends.
func (c comparison) Conclusion() string {
	claims, files := c.count(oppositeVerdict, otherVerdict, otherContent)
	verdicts, _ := c.count(oppositeVerdict, otherVerdict)
	opposite, _ := c.count(oppositeVerdict)
	timedClaims, timedFiles := c.count(otherTime)
	_, uncompared := c.count(otherScale)
	compared := len(c.Files) - uncompared

	total := len(c.Claims)
	var counted, changed []string // Of each kind of thing that was compared.
	for _, kind := range []struct {
		all, changed int
		name         string
	}{
		{total, claims, ledger.Counted(total, "claim")},
		{compared, files, ledger.Counted(compared, "file")},
	} {
		if kind.all > 0 {
			counted = append(counted, kind.name)
			changed = append(changed, fmt.Sprint(kind.changed, " of ", kind.name))
		}
	}

	var text string
	switch {
	case claims+files > 0:
		text = "Changed: " + strings.Join(changed, ", and ") + "."
		if total > 0 {
			text += fmt.Sprintf(" %d of %d verdicts are as committed;", total-verdicts, total)
			text += fmt.Sprintf(" %d turned into their opposite.", opposite)
		}
	case len(counted) == 0:
		text = "Nothing was compared."
	case len(c.Failed) > 0:
		text = "Nothing changed in the " + strings.Join(counted, " and ") + " that were made."
	default:
		text = "The results are the same as committed: " + strings.Join(counted, " and ") + "."
	}
	if timedClaims+timedFiles > 0 {
		text += fmt.Sprintf(" In %d, only a measured time differs.", timedClaims+timedFiles)
	}
	if uncompared > 0 {
		text += " The claims were compared with those of an earlier quick run. Figures of that scale are not committed."
	}
	if len(c.Failed) > 0 {
		text += " Failed, and not compared: " + strings.Join(c.Failed, ", ") + "."
	}
	return text
}

// list writes a line for each change.
func (c comparison) list(out io.Writer) {
	describe := func(r ledger.Row) string {
		if r.Verdict == "" {
			return "absent"
		}
		if r.Verdict == ledger.Skipped {
			return "skipped: " + r.Ours
		}
		control := cmp.Or(r.Control, "none")
		evidence := fmt.Sprintf("interval: %s; needs %s; control: %s", r.Interval, r.Criterion, control)
		return fmt.Sprintf("%s: %s (%s)", r.Verdict, r.Ours, evidence)
	}
	for _, p := range c.Claims {
		if p.How.Counts() {
			fmt.Fprintf(out, "claim %s: %s\n", p.ID, p.How)
			fmt.Fprintf(out, "  committed  %s\n", describe(p.Before))
			fmt.Fprintf(out, "  new        %s\n", describe(p.After))
		}
	}
	for _, p := range c.Files {
		if p.How.Counts() {
			fmt.Fprintf(out, "figures/%s: %s\n", p.Path, p.Difference())
		}
	}
}

// Difference says how much of a file changed.
func (f filePair) Difference() string {
	switch {
	case !f.How.Counts():
		return f.How.String()
	case len(f.Before) == 0:
		return "new"
	case len(f.After) == 0:
		return "skipped in this run"
	case !f.IsTable():
		return "the drawing changed"
	}
	differing := func(rows [][]tableCell) int {
		return len(each.Where(slices.Concat(rows...), func(c tableCell) bool { return c.Differs }))
	}
	return ledger.Counted(max(differing(f.NewTable()), differing(f.CommittedTable())), "cell") + " changed"
}

// tabulate writes all the verdicts of another SEED, under which every value changes.
func (c comparison) tabulate(s Settings) error {
	table := ledger.Table{Columns: []string{"claim", "committed", "new", "change", "committed value", "new value"}}
	for _, p := range c.Claims {
		note := map[change]string{oppositeVerdict: "opposite", otherVerdict: "changed"}[p.How]
		before := cmp.Or(p.Before.Verdict, "absent")
		after := cmp.Or(p.After.Verdict, "absent")
		table.Add(p.ID, string(before), string(after), note, p.Before.Ours, p.After.Ours)
	}
	const shownColumns = 4 // The values are too wide for a terminal.
	aligned := tabwriter.NewWriter(s.Log, 0, 0, 2, ' ', 0)
	for _, line := range slices.Insert(slices.Clone(table.Rows), 0, table.Columns) {
		fmt.Fprintln(aligned, strings.Join(line[:shownColumns], "\t"))
	}
	if err := aligned.Flush(); err != nil {
		return err
	}
	var content bytes.Buffer
	if err := table.WriteCSV(&content); err != nil {
		return err
	}
	return s.write(map[string][]byte{filepath.Join(s.destination(), comparisonFile): content.Bytes()})
}

// conclude ends a run with its changes, and writes the page that shows them.
func (c comparison) conclude(s Settings) error {
	c.sort()
	page := filepath.Join(s.buildFolder(), "comparison.html")
	if err := c.writePage(page, s); err != nil {
		return err
	}
	if s.Seed == seed.Committed {
		c.list(s.Log)
	} else if err := c.tabulate(s); err != nil {
		return err
	}
	fmt.Fprintf(s.Log, "Committed and new stand side by side in %s\n%s\n", page, c.Conclusion())
	return nil
}
