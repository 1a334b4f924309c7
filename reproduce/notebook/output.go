package notebook

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/janpfeifer/gonb/gonbui"

	"neurofit/internal/atomicfile"
	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/cell"
	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// OutputVariable is the environment variable that names the folder to which
// cells write. Without it they write to build/lab, in the checkout or in the
// user's own folder, so that trying things in JupyterLab leaves figures/ as it is.
const OutputVariable = "NEUROFIT_OUTPUT"

// Output is the folder of one notebook, named as the notebook is.
type Output string

// Figure writes f under a name such as "fig02.svg", and shows it.
func (o Output) Figure(file string, f *figure.Figure) {
	Check(catalog.SaveFigure(o.path(file), f, Scale()))
	Check(journal.Record(journal.Event{File: file}))
	Show(f)
}

// Table writes t under a name such as "table1.csv", and shows it.
func (o Output) Table(file string, t ledger.Table) {
	o.writeTable(file, t)
	ShowTable(t)
}

func (o Output) writeTable(file string, t ledger.Table) {
	Check(atomicfile.Write(o.path(file), t.WriteCSV))
	Check(journal.Record(journal.Event{File: file}))
}

// Skip says why figures or tables cannot be made, so that the run goes on
// without them.
func (o Output) Skip(reason string, files ...string) {
	for _, file := range files {
		fmt.Printf("Skipped %s: %s\n", file, reason)
		Check(journal.Record(journal.Event{File: file, Skipped: reason}))
	}
}

// Claims adds rows to the notebook's ledger, and shows them with their faults.
// A fault fails `make reproduce`.
func (o Output) Claims(rows ...ledger.Row) {
	all := Must(ledger.Load(o.dir()))
	for i := range rows {
		if Scale() == scale.Quick {
			rows[i] = atQuickScale(rows[i])
		}
		rows[i].Method, rows[i].Scale = string(o), string(Scale())
		all = all.Set(rows[i])
	}
	Check(all.Save(o.dir()))
	if Scale() == scale.Quick {
		showMarkdown(ledger.Ledger(rows).ReducedCards(Must(ledger.Load(InCheckout("figures")))))
	} else {
		showMarkdown(ledger.Ledger(rows).Cards())
	}
	for _, fault := range ledger.Ledger(rows).Faults() {
		fmt.Println("Fault:", fault)
	}
}

// atQuickScale gives no verdict where that scale cannot afford the repeats, and blames nothing but the scale.
func atQuickScale(row ledger.Row) ledger.Row {
	if slices.ContainsFunc(row.Checks, ledger.Check.TooFewRepeats) {
		return row.Because(ledger.ReducedScale).Skip("too few repeats at this scale; " + row.Ours)
	}
	if row.Verdict == ledger.NotReproduced || row.Verdict == ledger.Skipped {
		row.Cause = ledger.ReducedScale
	}
	return row
}

func (o Output) path(file string) string { return filepath.Join(o.dir(), file) }

func (o Output) dir() string {
	refuseStale()
	dir := filepath.Join(Must(checkout.Folders(OutputVariable, filepath.Join("build", "lab")))[0], string(o))
	Check(os.MkdirAll(dir, 0o777))
	return dir
}

// Keep writes a file of the user's own to build/, in the checkout or in their own folder, and says where.
func Keep(file string, write func(io.Writer) error) {
	refuseStale()
	work, shown := Must(checkout.Work()), filepath.Join("build", file)
	Check(os.MkdirAll(filepath.Join(work, "build"), 0o777))
	Check(atomicfile.Write(filepath.Join(work, shown), write))
	if !journal.Active() { // A committed notebook shows no path of the machine that ran it.
		shown = filepath.Join(work, shown)
	}
	fmt.Println("wrote", shown)
}

// Show displays a figure without writing it.
func Show(f *figure.Figure) { cell.Show(f) }

// ShowTable displays a table without writing it.
func ShowTable(t ledger.Table) { showMarkdown(t.Markdown()) }

func showMarkdown(text string) {
	if !gonbui.IsNotebook {
		fmt.Println(text)
		return
	}
	gonbui.DisplayMarkdown(text)
	gonbui.Sync()
}
