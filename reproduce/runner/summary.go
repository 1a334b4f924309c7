package runner

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

const preface = `# Figures and claims

` + "`make reproduce`" + ` writes this folder; do not edit it. Each line of a picture is one claim: our value with
its 90% interval, the range that meets the criterion, and a control that ought to miss it. Every line has its own
axis, and of several checks it shows the one that decides.

`

const tallyPreface = `## The papers' results

A claim is **reproduced** if its whole interval meets the criterion, **not reproduced** if none of it does, and
otherwise **inconclusive**. The data are the **paper**'s own protocol, that protocol **rebuilt** with a guess of ours,
another real recording as a **substitute**, or a **simulated** stand-in for a recording. This table leaves out printed
constants, suggestions and our own targets; [claims.csv](claims.csv) holds the whole ledger.

`

const runsPreface = `
## The runs

These count claims of every kind. The command under a figure makes it alone. Its time is that of the results it needs,
as measured in the notebook's run; once they are stored, only a few seconds remain. All are wall times, so a busy
machine inflates them; [the performance page](../docs/performance.md#reproduce) has those of an idle one.

`

// verdictsFile is the picture of a notebook's claims.
const verdictsFile = "verdicts.svg"

// maxInlineRows is the length up to which a table is shown as well as linked.
const maxInlineRows = 60

func drawVerdicts(dir string, nb notebookFile, claims ledger.Ledger, record runRecord) error {
	if len(claims) == 0 {
		return nil
	}
	title := fmt.Sprintf("%s: %s (%s)", nb.Name, totals(claims), record.command(nb.Name))
	return claims.Picture(title).Save(filepath.Join(dir, verdictsFile))
}

// writeSummary rewrites claims.csv and README.md from the notebooks' folders.
func writeSummary(s Settings) error {
	dir := filepath.Join(s.destination(), "figures")
	var all ledger.Ledger
	var pictures, sections strings.Builder
	runs := ledger.Table{Columns: []string{"notebook", "claims", "scale", "run time"}}
	for _, nb := range s.Papers {
		record, err := readRecord(filepath.Join(dir, nb.Name))
		if errors.Is(err, os.ErrNotExist) {
			continue
		}
		claims, claimsErr := ledger.Load(filepath.Join(dir, nb.Name))
		if err := errors.Join(err, claimsErr); err != nil {
			return err
		}
		all = append(all, claims...)
		runs.Add(nb.Name, totals(claims), string(record.Scale), record.timing())
		if len(claims) > 0 {
			fmt.Fprintf(&pictures, "![The verdicts on %s](%[1]s/%s)\n\n", nb.Name, verdictsFile)
		}
		if err := writeSection(&sections, dir, nb, record, claims); err != nil {
			return err
		}
	}
	if len(runs.Rows) == 0 {
		return nil
	}
	page := preface + pictures.String()
	page += tallyPreface + all.Headline().Markdown()
	page += runsPreface + runs.Markdown()
	page += sections.String()
	var claims bytes.Buffer
	if err := errors.Join(all.Write(&claims), s.preserve(ledger.ClaimsFile, claims.Bytes())); err != nil {
		return err
	}
	return s.write(map[string][]byte{
		filepath.Join(dir, ledger.ClaimsFile): claims.Bytes(),
		filepath.Join(dir, "README.md"):       []byte(page),
	})
}

func writeSection(out *strings.Builder, dir string, nb catalog.Paper, record runRecord, claims ledger.Ledger) error {
	var versions []string
	for _, name := range slices.Sorted(maps.Keys(record.Versions)) {
		versions = append(versions, name+" "+record.Versions[name])
	}
	command := "`" + record.command(nb.Name) + "`"
	fmt.Fprintf(out, "\n## %s\n\n%s runs [the notebook](../notebooks/%[1]s.ipynb). On %[3]s it took %s (%s; %s).\n",
		nb.Name, command, record.Date, record.timing(), record.Machine, strings.Join(versions, ", "))
	if len(claims) > 0 {
		out.WriteString("\n" + claims.Cards())
	}
	for _, it := range nb.Items {
		file, link := record.Files[it.File], nb.Name+"/"+it.File
		fmt.Fprintf(out, "\n### %s, %s\n\n%s\n\n", nb.Name, it.Heading(), it.CaptionOf(ledger.Exhibit{}))
		if file.Skipped != "" {
			fmt.Fprintf(out, "Skipped: %s.\n", file.Skipped)
			continue
		}
		shown, err := show(dir, link, it.Label)
		if err != nil {
			return err
		}
		command := record.command(nb.Only(it))
		fmt.Fprintf(out, "%s\n[%s](%s) · `%s` · about %s\n", shown, it.File, link, command, duration(file.Alone))
	}
	return nil
}

// show returns the Markdown that displays a figure or a short table.
func show(dir, link, label string) (string, error) {
	if filepath.Ext(link) != ".csv" {
		return fmt.Sprintf("![%s](%s)\n", label, link), nil
	}
	content, err := os.ReadFile(filepath.Join(dir, link))
	if errors.Is(err, os.ErrNotExist) {
		return "Not made yet.\n", nil
	} else if err != nil {
		return "", err
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil || len(records) == 0 || len(records) > maxInlineRows {
		return "", err
	}
	return ledger.Table{Columns: records[0], Rows: records[1:]}.Markdown(), nil
}

// timing does not let a run on stored results pass for a fast one.
func (r runRecord) timing() string {
	if r.Reused == 0 {
		return duration(r.Seconds)
	}
	reuse := fmt.Sprintf("reusing %d of %d jobs that had taken %s", r.Reused, r.Reused+r.Computed, duration(r.Saved))
	return duration(r.Seconds) + ", " + reuse
}

func totals(claims ledger.Ledger) string {
	count := func(v ledger.Verdict) string { return fmt.Sprint(claims.Count(v), " ", v) }
	return strings.Join(each.Of(ledger.Verdicts, count), ", ")
}
